(* Labels in frames: what they show, and how a new axis extends a frame. *)
From SPP Require Export Hulls.
Local Open Scope R_scope.

Section Labels.
Context {Code : code}.
Implicit Types (label : list axis) (units : list rational) (x : point).

Lemma no_axes : is_frame nil.
Proof. now split. Qed.

Lemma frame_short units : is_frame units -> (length units <= k)%nat.
Proof. intros (Short & _). now apply no_longer_iff. Qed.

Lemma units_of_length label : length (units_of label) = length label.
Proof. induction label as [|[]]; simpl; auto. Qed.

Lemma stored_flat label axes : (length label <= axes)%nat -> flat axes (stored label).
Proof.
  intros Short i ?. assert (Beyond : (length label <= i)%nat) by lia. clear - Beyond. revert i Beyond.
  induction label as [|[]]; intros [|i] ?; simpl in *; auto with arith; lia.
Qed.

Lemma weight_beyond units : forall i, (length units <= i)%nat -> weight units i = 1.
Proof. induction units; intros [|i] ?; simpl in *; auto with arith; lia. Qed.

Lemma in_frame_iff label : forall units, in_frame units label <->
  (length label <= length units)%nat /\ forall i, (i < length label)%nat -> weight (units_of label) i = weight units i.
Proof.
  induction label as [|[own ?] label]; intros [|first units]; simpl; try (intuition lia; fail). rewrite IHlabel. split.
  - intros (-> & ? & ?). split; [lia|]. intros [|i] ?; auto with arith.
  - intros (? & Same). split; [apply real_of_injective, (Same O)|split; [|intros i ?; apply (Same (S i))]]; lia.
Qed.

Lemma in_frame_flat units label : in_frame units label -> flat (length units) (stored label).
Proof. intros (? & _)%in_frame_iff. now apply stored_flat. Qed.

Lemma is_frame_iff units : is_frame units <-> (length units <= k)%nat /\ forall i, 0 < weight units i.
Proof.
  split; [auto using frame_short, weight_positive|]. intros (Short & Positive). split; [now apply no_longer_iff|]. clear Short.
  induction units; simpl; auto. split; [apply (Positive O)|apply IHunits; intros i; apply (Positive (S i))].
Qed.

Lemma is_label_iff label : is_label label <-> is_frame (units_of label).
Proof. unfold is_label, is_frame. now rewrite !no_longer_iff, units_of_length. Qed.

Lemma in_frame_is_label units label : is_frame units -> in_frame units label -> is_label label.
Proof.
  intros (? & ?)%is_frame_iff (? & Same)%in_frame_iff. apply is_label_iff, is_frame_iff. rewrite units_of_length. split; [lia|].
  intros i. destruct (le_lt_dec (length label) i); [rewrite weight_beyond; [lra|now rewrite units_of_length]|now rewrite Same].
Qed.

Lemma plain_in_frame units label i : in_frame units label -> plain label i = sqrt (weight units i) * stored label i.
Proof.
  intros (_ & Same)%in_frame_iff. unfold plain.
  destruct (le_lt_dec (length label) i); [rewrite (stored_flat label i); auto; ring|now rewrite Same].
Qed.

Lemma plain_distance units first second : is_frame units -> in_frame units first -> in_frame units second ->
  squared_distance (plain first) (plain second) = apart units (stored first) (stored second).
Proof.
  intros. apply sum_ext; intros i _. rewrite !(plain_in_frame units); auto.
  rewrite <- (sqrt_sqrt (weight units i)) at 5; [ring|now apply Rlt_le, weight_positive].
Qed.

Lemma shown_label label output : is_label label -> is_shown (Some label) output -> shows output (plain label).
Proof.
  intros Frame%is_label_iff. destruct output as [squares|]; [|intros []]. intros (Length%is_vector_iff & Squares).
  exists squares; repeat split; auto. rewrite below_iff in Squares. intros i (Negative & Other)%Squares. unfold plain, square in *.
  pose proof (weight_positive _ Frame i) as Positive. pose proof (sqrt_lt_R0 _ Positive).
  rewrite <- (sqrt_sqrt _ (Rlt_le _ _ Positive)) in Negative, Other. rewrite Rabs_mult, (Rabs_pos_eq (sqrt _)) by lra.
  destruct (Rlt_dec (stored label i) 0); [rewrite Rabs_left|rewrite Rabs_pos_eq]; intuition lra.
Qed.

Lemma shows_once first second x : shows first x -> shows second x -> first = second.
Proof.
  intros (u & -> & ? & U) (v & -> & ? & V). f_equal. apply same_entries; [congruence|]. intros; rewrite U, V; auto; lia.
Qed.

Lemma shown_none held output : is_shown held output -> output = None <-> held = None.
Proof. destruct held, output; cbn; intros; split; easy. Qed.

Lemma right_if_apart {state} output (label_of : state -> option (list axis)) n position c : query -> are_vectors n position ->
  (forall a, (a < n)%nat -> is_shown (label_of (c a)) (output (c a)) /\ forall label, label_of (c a) = Some label -> is_label label) ->
  (forall a b first second, (a < n /\ b < n /\ a <> b)%nat -> label_of (c a) = Some first -> label_of (c b) = Some second ->
    squared_distance (plain first) (plain second) = measure (position a) (position b)) ->
  labels_right output n position c.
Proof.
  intros Query Positions Shown Apart. exists (fun a => plain (match label_of (c a) with Some label => label | None => nil end)). split.
  - intros a (Output & ?)%Shown. destruct (label_of (c a)); [right; auto using shown_label|left; now apply (shown_none None)].
  - intros a b Pair. pose proof Pair as (Ha & Hb & _). specialize (Apart a b).
    rewrite (shown_none _ _ (proj1 (Shown a Ha))), (shown_none _ _ (proj1 (Shown b Hb))).
    destruct (label_of (c a)), (label_of (c b)); try tauto. intros _ _. rewrite Apart, Query; auto; apply is_vector_iff; auto.
Qed.

Section NewAxis.
Variables (units : list rational) (label : list axis) (x : point).
Hypotheses (Frame : is_frame units) (Opens : opens_axis units label x).
Notation open := (length units).
Notation wider := (units_of label).

Definition height := sum k (fun i => if i <? open then 0 else x i * x i).

Lemma height_is : sum k (fun i => square (x i)) - sum open (fun i => square (x i)) = height.
Proof.
  unfold height. replace k with (open + (k - open))%nat by (pose proof (frame_short _ Frame); lia). rewrite !sum_app.
  rewrite (sum_zero open (fun i => if i <? open then _ else _)) by (intros i ?; destruct (Nat.ltb_spec i open); auto; lia).
  ring_simplify. apply sum_ext; intros i _. destruct (Nat.ltb_spec (open + i) open); auto; lia.
Qed.

Lemma height_nonneg : 0 <= height.
Proof. apply sum_nonneg; intros; destruct (_ <? _); nra. Qed.

Lemma opened : (length label = S open /\ open < k)%nat /\
  (forall i, i <> open -> weight wider i = weight units i) /\ (forall i, (i < open)%nat -> stored label i = x i) /\
  0 < weight wider open /\ stored label open <> 0 /\ square (stored label open) * weight wider open = height.
Proof.
  pose proof Opens as Parts. unfold opens_axis in Parts. rewrite height_is, no_longer_iff, below_iff in Parts.
  destruct Parts as (? & ? & Earlier & ? & Height). pose proof height_nonneg. unfold square in *. repeat split; try lia; try nra.
  - intros i ?. destruct (le_lt_dec open i); [|now apply Earlier]. rewrite !weight_beyond; rewrite ?units_of_length; auto; lia.
  - now apply Earlier.
Qed.

Lemma wider_frame : is_frame wider /\ in_frame wider label /\ forall old, in_frame units old -> in_frame wider old.
Proof.
  destruct opened as (? & Same & _ & ? & _). split; [|split].
  - apply is_frame_iff. rewrite units_of_length. split; [lia|]. intros i.
    destruct (Nat.eq_dec i open) as [->|]; auto. rewrite Same; auto using weight_positive.
  - apply in_frame_iff. now rewrite units_of_length.
  - intros old. rewrite !in_frame_iff, units_of_length. intros (? & ?). split; [lia|]. intros; rewrite Same; auto; lia.
Qed.

(* The coordinate system turns, so that the next axis points towards x, and takes the new unit. The open axes stay. *)
Lemma change_of_frame : flat k x -> exists move : point -> point,
  (forall y z, apart wider (move y) (move z) = apart units y z) /\ move x = stored label /\
  (forall y, flat open y -> move y = y) /\ forall y, flat k y -> flat k (move y).
Proof.
  intros Flat. destruct opened as ((Length & ?) & Same & Earlier & Positive & _ & Height).
  set (root := sqrt (weight wider open)). assert (Root : 0 < root /\ root * root = weight wider open) by (split; [apply sqrt_lt_R0|apply sqrt_sqrt]; lra).
  set (target i := if i =? open then root * stored label i else stored label i).
  assert (Beyond : forall i, (open < i)%nat -> stored label i = 0) by (intros; apply (stored_flat label i); lia).
  destruct (reflection units Frame x target) as (turn & Isometry & Hits & Stays).
  { unfold dot at 2. rewrite (sum_but k _ (fun i => if i <? open then x i * x i * weight units i else 0) open); auto.
    - unfold target at 1 2. rewrite Nat.eqb_refl, Nat.ltb_irrefl, (weight_beyond units open), <- (proj2 Root) in * by auto.
      replace (root * _ * _ * 1) with height by (unfold square in Height; lra).
      rewrite Rminus_0_r. unfold height. rewrite <- sum_plus. apply sum_ext; intros i _.
      destruct (Nat.ltb_spec i open); [|rewrite weight_beyond by auto]; lra.
    - intros i _ ?. unfold target. destruct (Nat.eqb_spec i open), (Nat.ltb_spec i open); try lia; [now rewrite Earlier|rewrite Beyond by lia; lra]. }
  assert (Far : forall y, flat k y -> flat k (turn y)).
  { intros y Y i ?. rewrite Stays; auto. left. unfold target. rewrite Flat, Beyond by lia. destruct (_ =? _); lra. }
  exists (fun y i => if i =? open then turn y i / root else turn y i). repeat split.
  - intros y z. rewrite <- Isometry. apply sum_ext; intros i _. destruct (Nat.eqb_spec i open) as [->|]; [|now rewrite Same].
    rewrite <- (proj2 Root), weight_beyond; auto. field; lra.
  - extensionality i. destruct (le_lt_dec k i) as [Out|Hi]; [rewrite (Far x Flat i Out), Beyond by lia; destruct (_ =? _); lra|].
    rewrite (Hits i Hi). unfold target. destruct (i =? open); auto. field; lra.
  - intros y Y. extensionality i. rewrite Stays; [destruct (Nat.eqb_spec i open); auto; rewrite Y by lia; lra|].
    right. apply sum_zero; intros j _. destruct (le_lt_dec open j); [rewrite Y; auto; lra|].
    unfold target. destruct (Nat.eqb_spec j open); [lia|]. rewrite Earlier; auto; lra.
  - intros y Y i Out. destruct (_ =? _); rewrite (Far y Y i Out); lra.
Qed.

Lemma outside_the_open_axes points : (forall p, In p points -> flat open p) -> ~ in_hull points (stored label).
Proof.
  intros Flat Inside. destruct opened as ((_ & Room) & _ & _ & _ & Height & _). apply Height.
  apply (combination_flat points open Room) with 1; auto. intros p ?; now apply Flat.
Qed.
End NewAxis.
End Labels.
