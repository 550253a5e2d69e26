(* A function that meets the lemma `blue_meets_green` exists. This serves Models.v alone: no theorem rests on it. *)
From SPP Require Export Invariant.
Require Import QArith Qcanon Qreals.
Local Open Scope R_scope.

Definition is_rational (x : R) := exists q : Q, x = Q2R q.

Lemma as_rational x : is_rational x -> exists q : rational, x = q.
Proof. intros (q & ->). exists (Q2Qc q). apply Qeq_eqR. symmetry. apply Qred_correct. Qed.

Lemma rational_value (q : rational) : is_rational q.
Proof. now exists (this q). Qed.

Lemma rational_integer z : is_rational (IZR z).
Proof. exists (inject_Z z). unfold Q2R; simpl; lra. Qed.

Section Operations.
Variables (x y : R) (X : is_rational x) (Y : is_rational y).

Lemma rational_plus : is_rational (x + y).
Proof. destruct X as (p & ->), Y as (q & ->). now exists (p + q)%Q; rewrite Q2R_plus. Qed.

Lemma rational_minus : is_rational (x - y).
Proof. destruct X as (p & ->), Y as (q & ->). now exists (p - q)%Q; rewrite Q2R_minus. Qed.

Lemma rational_times : is_rational (x * y).
Proof. destruct X as (p & ->), Y as (q & ->). now exists (p * q)%Q; rewrite Q2R_mult. Qed.

Lemma rational_over : is_rational (x / y).
Proof.
  destruct X as (p & ->), Y as (q & ->), (Qeq_dec q 0) as [Zero%Qeq_eqR|]; [|now exists (p / q)%Q; rewrite Q2R_div].
  unfold Rdiv. rewrite Zero, RMicromega.Q2R_0, Rinv_0, Rmult_0_r. apply rational_integer.
Qed.
End Operations.

Lemma rational_sum m f : (forall i, (i < m)%nat -> is_rational (f i)) -> is_rational (sum m f).
Proof. induction m; simpl; intros; [apply rational_integer|apply rational_plus; auto]. Qed.

Lemma rational_entry v : forall i, is_rational (entry v i).
Proof. induction v; intros [|i]; simpl; auto using rational_value, rational_integer. Qed.

Lemma rational_weight units : forall i, is_rational (weight units i).
Proof. induction units; intros [|i]; simpl; auto using rational_value, rational_integer. Qed.

Lemma rational_stored label : forall i, is_rational (stored label i).
Proof. induction label as [|[]]; intros [|i]; simpl; auto using rational_value, rational_integer. Qed.

Ltac rationals := unfold square; repeat lazymatch goal with
  | |- is_rational (_ + _) => apply rational_plus | |- is_rational (_ - _) => apply rational_minus
  | |- is_rational (_ * _) => apply rational_times | |- is_rational (_ / _) => apply rational_over
  | |- is_rational (sum _ _) => apply rational_sum; intros
  end; auto using rational_value, rational_integer, rational_entry, rational_weight, rational_stored.

Lemma tabulated m : forall f, (forall i, (i < m)%nat -> is_rational (f i)) -> exists v, length v = m /\ forall i, (i < m)%nat -> entry v i = f i.
Proof.
  induction m; intros f Rational; [exists nil; split; auto; lia|].
  destruct (as_rational (f O)) as (q & ?), (IHm (fun i => f (S i))) as (v & <- & ?); auto with arith.
  exists (q :: v). split; auto. intros [|i] ?; simpl; auto with arith.
Qed.

Lemma label_with units : forall x, (forall i, (i < length units)%nat -> is_rational (x i)) ->
  exists label, units_of label = units /\ forall i, (i < length units)%nat -> stored label i = x i.
Proof.
  induction units as [|first units]; simpl; intros x Rational; [exists nil; split; auto; lia|].
  destruct (as_rational (x O)) as (q & ?), (IHunits (fun i => x (S i))) as (label & <- & ?); auto with arith.
  exists (Axis first q :: label). split; auto. intros [|i] ?; simpl; auto with arith.
Qed.

Section Multilateration.
Context {Code : code}.

Definition corner (j : nat) : point := fun i => if i =? j then 1 else 0.
Fixpoint simplex (axes : nat) : list point := match axes with O => (fun _ => 0) :: nil | S j => corner j :: simplex j end.

Lemma few_if_flat axes points : free points -> (forall p, In p points -> flat axes p) -> (length points <= S axes)%nat.
Proof.
  intros Free Flat. replace (S axes) with (length (simplex axes)) by (clear; induction axes; simpl; auto).
  apply free_bounded; auto. intros p Member%Flat. unfold in_hull. generalize 1. clear - Member. revert p Member.
  induction axes; intros p Flat total.
  - exists total. split; [lra|]. intros; rewrite Flat by lia; lra.
  - exists (p axes). apply IHaxes. intros i ?. unfold corner. destruct (Nat.eqb_spec i axes) as [->|]; [|rewrite Flat by lia]; lra.
Qed.

(* So many independent points in the open axes have them as their hull. *)
Lemma whole_hull axes points y : free points -> length points = S axes -> (forall p, In p points -> flat axes p) -> flat axes y -> in_hull points y.
Proof.
  intros ? Length Flat ?. apply NNPP; intros Outside. absurd (length (y :: points) <= S axes)%nat; [simpl; lia|].
  apply few_if_flat; [now split|]. intros p [<-|]; auto.
Qed.

Section InOneFrame.
Variables (units : list rational) (points : list point).
Hypotheses (Frame : is_frame units) (Free : free points).

Lemma rational_apart x y : (forall i, is_rational (x i)) -> (forall i, is_rational (y i)) -> is_rational (apart units x y).
Proof. intros. unfold apart, product. rationals. Qed.

Lemma rational_in_hull x y : (forall p q, In p points -> In q (x :: y :: points) -> is_rational (apart units q p)) ->
  in_hull points y -> is_rational (apart units x y).
Proof.
  intros Rational Inside. destruct points as [|first rest] eqn:Points; [destruct Inside; lra|].
  destruct (gram_schmidt units Frame rest first Free) as (away & Perpendicular).
  assert (Residues : forall l p, incl (p :: l) points -> forall u v, In u (x :: y :: points) -> In v (x :: y :: points) ->
    is_rational (2 * residue units (p :: l) u v + apart units u v)).
  { rewrite <- Points in Rational. clear - Rational. induction l as [|q l]; intros p (Hp & Among)%incl_cons_inv u v Hu Hv.
    - simpl. rewrite law_of_cosines. replace (_ + _) with (apart units u p + apart units v p) by lra. rationals.
    - assert (Known : forall w, In w (x :: y :: points) -> is_rational (residue units (q :: l) w p) /\ is_rational (residue units (q :: l) p w)).
      { intros w ?. assert (Half : forall r d, is_rational (2 * r + d) -> is_rational d -> is_rational r).
        { intros r d ? ?. replace r with ((2 * r + d - d) / 2) by lra. auto using rational_over, rational_minus, rational_integer. }
        split; (eapply Half; [apply IHl; auto with datatypes|]); [|rewrite apart_swap]; auto. }
      change (residue units (p :: q :: l) u v) with (residue units (q :: l) u v - residue units (q :: l) u p * residue units (q :: l) p v / residue units (q :: l) p p).
      match goal with |- is_rational (2 * (?r - ?s) + ?d) => replace (2 * (r - s) + d) with (2 * r + d - 2 * s) by lra end.
      apply rational_minus; auto. rationals; apply Known; auto with datatypes. }
  specialize (Residues rest first ltac:(rewrite Points; apply incl_refl) x y). rewrite (nothing_left _ _ _ _ _ Perpendicular Inside), Rmult_0_r, Rplus_0_l in Residues.
  auto with datatypes.
Qed.

Lemma same_in_hull x z y : (forall p, In p points -> apart units p x = apart units p z) -> in_hull points y -> apart units y x = apart units y z.
Proof.
  intros Same Inside. enough (Affine : forall total w, is_combination points total w ->
    total * (dot units x x - dot units z z) = 2 * (dot units w x - dot units w z)) by (apply Affine in Inside; rewrite !apart_dot; lra).
  clear - Same. induction points as [|p l]; intros total w.
  - intros (-> & Zero). unfold dot at 3 4. rewrite !sum_zero by (intros; rewrite Zero; auto; lra). lra.
  - intros (t & Rest%IHl); [|auto with datatypes]. specialize (Same p (in_eq _ _)). rewrite !apart_dot in Same.
    rewrite !(dot_linear units 1 w (- t) p (fun i => w i - t * p i)) in Rest by (intros; lra). nra.
Qed.

(* The distances from the origin and from a corner give a coordinate. *)
Lemma coordinate x i : (i < k)%nat -> x i = (apart units (fun _ => 0) x + weight units i - apart units (corner i) x) / (2 * weight units i).
Proof.
  intros. unfold apart at 2, product. rewrite (sum_but k _ (fun j => (0 - x j) * (0 - x j) * weight units j) i); auto.
  - unfold corner, apart, product. rewrite Nat.eqb_refl. pose proof (weight_positive units Frame i). field; lra.
  - intros j _ Other%Nat.eqb_neq. unfold corner. now rewrite Other.
Qed.

Lemma height_by_distance x : height units x = apart units (fun _ => 0) x - sum (length units) (fun i => x i * x i * weight units i).
Proof.
  unfold height, apart, product. replace k with (length units + (k - length units))%nat by (pose proof (frame_short _ Frame); lia). rewrite !sum_app.
  rewrite (sum_zero (length units) (fun i => if i <? _ then _ else _)) by (intros i ->%Nat.ltb_lt; auto).
  rewrite (sum_ext (length units) (fun i => (0 - x i) * _ * _) (fun i => x i * x i * weight units i)) by (intros; ring).
  ring_simplify. apply sum_ext; intros i _. rewrite weight_beyond by lia. destruct (Nat.ltb_spec (length units + i) (length units)); [lia|ring].
Qed.
End InOneFrame.

(* The contacts are true of x, and span all open axes. *)
Definition fixes units x (held : list contact) := is_frame units /\ free (places held) /\ length held = S (length units) /\
  forall label d, In (Contact label d) held -> in_frame units label /\ d = apart units (stored label) x :> R.

Lemma place_among held p : In p (places held) -> exists label d, In (Contact label d) held /\ p = stored label.
Proof. rewrite places_map. intros ([label d] & <- & ?)%in_map_iff. eauto. Qed.

Lemma fixes_hull units x held y : fixes units x held -> flat (length units) y -> in_hull (places held) y.
Proof.
  intros (_ & ? & ? & True). apply whole_hull; rewrite ?places_length; auto.
  intros p (label & d & (? & _)%True & ->)%place_among. now apply in_frame_flat.
Qed.

Lemma fixes_frame units x other y held : fixes units x held -> fixes other y held -> other = units.
Proof.
  intros (_ & Free & Length & True) (_ & _ & Same & Other). destruct units as [|first rest] eqn:Units; [now destruct other; [|simpl in *; lia]|].
  destruct (classic (forall p, In p (places held) -> flat (length rest) p)) as [Flat%(few_if_flat _ _ Free)|Wide]; [rewrite places_length in Flat; simpl in *; lia|].
  apply not_all_ex_not in Wide as (p & ((label & d & Member & ->)%place_among & Wide)%imply_to_and).
  assert (Full : (length rest < length label)%nat) by (apply Nat.nle_gt; contradict Wide; now apply stored_flat).
  assert (Own : forall label frame, in_frame frame label -> (length frame <= length label)%nat -> frame = units_of label).
  { clear. induction label as [|[]]; intros [|]; simpl; try tauto; try lia. intros (-> & ?) ?. f_equal; auto with arith. }
  rewrite (Own label other), (Own label (first :: rest)); auto; [now apply (True _ d)|now apply (Other _ d)|simpl in *; lia].
Qed.

Lemma corner_flat axes i : (i < axes)%nat -> flat axes (corner i).
Proof. intros ? j ?. unfold corner. destruct (Nat.eqb_spec j i); auto; lia. Qed.

Lemma fixes_point units x y held : fixes units x held -> fixes units y held ->
  (forall i, (i < length units)%nat -> x i = y i) /\ height units x = height units y.
Proof.
  intros Fixes (_ & _ & _ & Other). pose proof Fixes as (Frame & Free & _ & True). pose proof (frame_short _ Frame).
  assert (Same : forall z, flat (length units) z -> apart units z x = apart units z y).
  { intros z ?. apply same_in_hull with (places held); eauto using fixes_hull. intros p (label & d & Member & ->)%place_among.
    now rewrite <- (proj2 (True _ _ Member)), <- (proj2 (Other _ _ Member)). }
  assert (Along : forall i, (i < length units)%nat -> x i = y i).
  { intros. rewrite (coordinate units Frame x), (coordinate units Frame y), !Same; auto using corner_flat; now try lia. }
  split; auto. rewrite !height_by_distance, Same; auto; [|easy]. f_equal. apply sum_ext; intros; now rewrite Along.
Qed.

Lemma fixes_rational units x held : fixes units x held -> (forall i, (i < length units)%nat -> is_rational (x i)) /\ is_rational (height units x).
Proof.
  intros Fixes. pose proof Fixes as (Frame & Free & _ & True). pose proof (frame_short _ Frame).
  assert (Rational : forall z, flat (length units) z -> (forall i, is_rational (z i)) -> is_rational (apart units z x)).
  { intros z ? ?. rewrite apart_swap. apply rational_in_hull with (places held); eauto using fixes_hull.
    intros p q (label & d & (_ & Distance)%True & ->)%place_among [<-|[<-|(? & ? & _ & ->)%place_among]]; auto using rational_apart, rational_stored.
    rewrite apart_swap, <- Distance. rationals. }
  assert (Origin : is_rational (apart units (fun _ => 0) x)) by (apply Rational; [easy|intros; rationals]).
  assert (Along : forall i, (i < length units)%nat -> is_rational (x i)).
  { intros. rewrite (coordinate units Frame x) by lia. rationals. apply Rational; auto using corner_flat. intros; unfold corner; destruct (_ =? _); rationals. }
  split; auto. rewrite height_by_distance; auto. rationals.
Qed.

Lemma label_if_no_height units x : is_frame units -> (forall i, (i < length units)%nat -> is_rational (x i)) ->
  exists label, forall y, (forall i, (i < length units)%nat -> x i = y i) -> height units y = 0 -> is_label_of units label y.
Proof.
  intros Frame (label & <- & Stored)%label_with. exists label. intros y Same Level. split; [apply in_frame_iff; now rewrite units_of_length|].
  apply below_iff. intros i Hi. destruct (Nat.ltb_spec i (length (units_of label))) as [|Beyond]; [now rewrite Stored, Same|].
  rewrite (stored_flat label i) by now rewrite <- ?units_of_length. apply Nat.ltb_ge in Beyond.
  assert (Square : (if i <? length (units_of label) then 0 else y i * y i) <= height (units_of label) y).
  { apply (sum_term k (fun i => if i <? _ then 0 else y i * y i)); auto. intros a _; destruct (a <? _); nra. }
  rewrite Beyond in Square. nra.
Qed.

Lemma label_if_height units x : is_frame units -> (forall i, (i < length units)%nat -> is_rational (x i)) -> is_rational (height units x) ->
  height units x <> 0 -> (length units < k)%nat /\
  exists label, forall y, (forall i, (i < length units)%nat -> x i = y i) -> height units x = height units y -> opens_axis units label y.
Proof.
  intros Frame Rational (unit & Height)%as_rational Raised.
  assert (Room : (length units < k)%nat).
  { apply Nat.nle_gt. contradict Raised. apply sum_zero; intros i ?. destruct (Nat.ltb_spec i (length units)); auto; lia. }
  assert (Length : length (units ++ unit :: nil) = S (length units)) by (rewrite app_length; simpl; lia).
  assert (Weights : forall i, weight (units ++ unit :: nil) i = if i =? length units then real_of unit else weight units i).
  { clear. induction units; intros [|i]; simpl; auto. }
  destruct (label_with (units ++ unit :: nil) (fun i => if i <? length units then x i else 1)) as (label & Units & Stored).
  { intros i _. destruct (Nat.ltb_spec i (length units)); rationals. }
  split; auto. exists label. intros y Same Equal. unfold opens_axis.
  rewrite height_is, <- Equal, no_longer_iff, below_iff, <- units_of_length, Units, Weights, Stored, Nat.eqb_refl, Nat.ltb_irrefl by (auto; lia).
  repeat split; try lia; auto; [rewrite Weights; destruct (Nat.eqb_spec i (length units)); auto; lia| |unfold square; lra].
  rewrite Stored by lia. destruct (Nat.ltb_spec i (length units)); auto; lia.
Qed.

(* Its answer depends on the two states and the distance alone. *)
Theorem some_lesson d contacts teacher : exists after, forall units x, is_lesson units x contacts teacher d -> learns units x contacts teacher d after.
Proof.
  destruct (classic (exists units x, is_lesson units x contacts teacher d)) as [(units & x & Lesson)|Never].
  2: { exists (teacher, teacher). intros; destruct Never; eauto. }
  pose proof Lesson as (Frame & _ & Teaches & _). destruct (green_label _ _ Teaches) as (label & Label & _ & Place).
  set (now := if decide (free (place_of teacher :: places contacts)) then Contact label d :: contacts else contacts).
  destruct (classic ((length now <= k)%nat /\ forall axes, teacher = Leader axes -> (length now <= axes)%nat)) as [(? & ?)|Forced].
  { exists (Blue now, teacher). intros other y (? & _). simpl. rewrite is_news_iff, Label, no_longer_iff; auto. unfold now at 1 2.
    repeat split; auto; [| |destruct teacher; auto; apply no_longer_iff; auto]; destruct (decide _); auto using inserted_first; tauto. }
  assert (Fixes : forall other y, is_lesson other y contacts teacher d ->
    fixes other y now /\ ((length other < k)%nat -> teacher = Leader (length other))).
  { intros other y (Other & (_ & Frames) & Teacher & _ & (_ & _ & Distances & Free%independent_iff) & Distance); auto.
    rewrite each_iff in Frames, Distances. pose proof (frame_short _ Other).
    assert (Independent : free (places now)) by (unfold now; destruct (decide _); auto; cbn [places]; now rewrite <- Place).
    assert (True : forall held e, In (Contact held e) now -> in_frame other held /\ e = apart other (stored held) y :> R).
    { assert (forall held e, In (Contact held e) contacts -> in_frame other held /\ e = apart other (stored held) y :> R).
      { intros held e Member. split; [apply (Frames _ Member)|apply (Distances _ Member)]. }
      unfold now; destruct (decide _); auto. intros held e [[= <- <-]|]; auto.
      destruct (green_label _ _ Teacher) as (own & ? & ? & _). split; congruence. }
    assert (length now <= S (length other))%nat.
    { rewrite <- places_length. apply few_if_flat; auto. intros p (? & ? & (? & _)%True & ->)%place_among. now apply in_frame_flat. }
    assert (length now = S (length other) /\ ((length other < k)%nat -> teacher = Leader (length other))) as (? & ?); [|now repeat (split; auto)].
    destruct teacher; simpl in Teacher; [subst; split; auto|split; [|intros]|tauto]; apply NNPP; intros ?; apply Forced;
      (split; [lia|]); intros axes [=]; lia. }
  destruct (Fixes _ _ Lesson) as (Own & Leads), (fixes_rational _ _ _ Own) as (Along & Height), (Req_dec (height units x) 0) as [Level|Raised].
  - destruct (label_if_no_height units x) as (found & Found); auto. exists (Green found, teacher). intros other y (Other & _)%Fixes.
    pose proof (fixes_frame _ _ _ _ _ Own Other) as ->. destruct (fixes_point _ _ _ _ Own Other). split; [intros _; apply Found; auto; lra|tauto].
  - destruct (label_if_height units x) as (Room & found & Found); auto. exists (Green found, Leader (S (length units))). intros other y (Other & _)%Fixes.
    pose proof (fixes_frame _ _ _ _ _ Own Other) as ->. destruct (fixes_point _ _ _ _ Own Other). rewrite (Leads Room). split; [intros [=]; lia|auto].
Qed.

Lemma learns_in_class units x contacts teacher d learner after : is_lesson units x contacts teacher d ->
  learns units x contacts teacher d (learner, after) -> is_localiser learner /\ is_localiser after.
Proof.
  intros (Frame & (_ & Frames) & Teacher & _) Learns. pose proof (frame_short _ Frame). rewrite each_iff in Frames.
  assert (Class : is_localiser teacher).
  { destruct teacher; cbn [is_localiser is_green_in] in *; [apply up_to_iff; lia|eauto using in_frame_is_label|tauto]. }
  destruct learner as [|label|now]; [easy| |].
  - destruct Learns as (Same & Opens), (classic (after = teacher)) as [Stays|((_ & ->) & New)%Opens].
    + destruct (Same Stays). subst. split; auto. now apply in_frame_is_label with units.
    + split; [now apply is_label_iff, (wider_frame units label x)|apply up_to_iff; lia].
  - apply stays_blue in Learns as (-> & ?%no_longer_iff & Now). repeat split; auto. apply each_iff. intros [held e] Member.
    assert (Old : In (Contact held e) contacts -> is_label held) by (intros ?%Frames; eauto using in_frame_is_label).
    destruct Now as [(-> & _)|(_ & label & ? & Now)]; auto. rewrite Now in Member. destruct Member as [[= <- _]|]; eauto using class_label.
Qed.
End Multilateration.
