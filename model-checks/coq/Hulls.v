(* Affine hulls and independence in k dimensions, and why `residue` and `independent` of Lemmas.v decide them. *)
From SPP Require Export Basics.
Local Open Scope R_scope.

Section Hulls.
Context {Code : code}.
Implicit Types (x y p : point) (l m : list point).
Notation combination := is_combination.
Definition in_hull l x := combination l 1 x.

Lemma combination_linear l : forall s x t y, combination l s x -> combination l t y -> forall a b u z,
  u = a * s + b * t -> (forall i, (i < k)%nat -> z i = a * x i + b * y i) -> combination l u z.
Proof.
  induction l as [|p l]; simpl.
  - intros s x t y (-> & X) (-> & Y) a b u z -> Z. split; [lra|]. intros; rewrite Z, X, Y; auto; lra.
  - intros s x t y (v & X) (w & Y) a b u z -> Z. exists (a * v + b * w).
    apply (IHl _ _ _ _ X Y a b); [lra|]. intros; rewrite Z; auto; lra.
Qed.

Lemma combination_same l s x t y : combination l s x -> s = t -> (forall i, (i < k)%nat -> y i = x i) -> combination l t y.
Proof. intros X <- Same. apply (combination_linear l _ _ _ _ X X 1 0); [lra|]. intros; rewrite Same; auto; lra. Qed.

Lemma combination_more p l s x : combination l s x -> combination (p :: l) s x.
Proof. intros X. exists 0. apply (combination_same _ _ _ _ _ X); intros; lra. Qed.

Lemma combination_zero l : combination l 0 (fun _ => 0).
Proof. induction l; [now split|now apply combination_more]. Qed.

Lemma hull_member l p : In p l -> in_hull l p.
Proof.
  induction l as [|q l]; [intros []|intros [->|]]; [|now apply combination_more, IHl].
  exists 1. apply (combination_same _ _ _ _ _ (combination_zero l)); intros; lra.
Qed.

Lemma combination_within l m : (forall p, In p l -> in_hull m p) -> forall s x, combination l s x -> combination m s x.
Proof.
  induction l as [|p l]; intros Among s x.
  - intros (-> & ?). now apply (combination_same _ _ _ _ _ (combination_zero m)).
  - intros (w & X%IHl); [|auto with datatypes]. apply (combination_linear m _ _ _ _ X (Among p (in_eq _ _)) 1 w); intros; lra.
Qed.

Lemma hull_incl l m x : incl l m -> in_hull l x -> in_hull m x.
Proof. intros Among. apply combination_within. intros p ?%Among. now apply hull_member. Qed.

Lemma exchange l p x : in_hull (p :: l) x -> ~ in_hull l x -> in_hull (x :: l) p.
Proof.
  intros (w & X) Outside. assert (w <> 0) by (intros ->; apply Outside, (combination_same _ _ _ _ _ X); intros; lra).
  exists (/ w). apply (combination_linear l _ _ _ _ X X (- / w) 0); intros; now field.
Qed.

(* Affinely independent. *)
Fixpoint free l := match l with nil => True | p :: rest => ~ in_hull rest p /\ free rest end.

Lemma free_permuted l m : Permutation l m -> free l -> free m.
Proof.
  induction 1 as [|p l m Same|p q l|]; simpl; auto.
  - intros (Outside & ?); split; auto. contradict Outside. revert Outside. apply hull_incl. intros x; now rewrite Same.
  - intros (Q & P & ?). repeat split; auto using exchange. contradict Q. now apply combination_more.
Qed.

Lemma free_rest l m : free (l ++ m) -> free m.
Proof. induction l; simpl; tauto. Qed.

Lemma free_distinct l : free l -> NoDup l.
Proof. induction l; simpl; constructor; intuition auto using hull_member. Qed.

(* Steinitz's exchange lemma. *)
Lemma free_bounded many l : free many -> (forall p, In p many -> in_hull l p) -> (length many <= length l)%nat.
Proof.
  enough (General : forall many shared, free (many ++ shared) -> (forall p, In p many -> in_hull (l ++ shared) p) -> (length many <= length l)%nat).
  { specialize (General many nil). now rewrite !app_nil_r in General. }
  clear many.
  induction l as [|q l]; intros many shared Free Among.
  - destruct many as [|p many]; auto. destruct (proj1 Free). apply (hull_incl shared); [apply incl_appr, incl_refl|apply Among, in_eq].
  - destruct (classic (exists p, In p many /\ ~ in_hull (l ++ shared) p)) as [(p & Member & Outside)|None].
    + pose proof (exchange _ _ _ (Among p Member) Outside) as Swapped. apply in_split in Member as (before & after & ->).
      enough (length (before ++ after) <= length l)%nat by (rewrite app_length in *; simpl; lia).
      apply IHl with (p :: shared).
      * revert Free. apply free_permuted. now rewrite <- !Permutation_middle.
      * intros x Other. apply combination_within with ((q :: l) ++ shared); [|apply Among; rewrite in_app_iff in *; simpl; tauto].
        intros y [<-|]; [revert Swapped; apply hull_incl; intros z|apply hull_member]; simpl; rewrite !in_app_iff in *; simpl; tauto.
    + apply Nat.le_le_succ_r, IHl with shared; auto. intros p ?. apply NNPP; eauto.
Qed.

(* The point lies in the span of the first so many axes. *)
Definition flat (axes : nat) x := forall i, (axes <= i)%nat -> x i = 0.

Lemma combination_flat l i : (i < k)%nat -> (forall p, In p l -> p i = 0) -> forall s x, combination l s x -> x i = 0.
Proof.
  intros Hi. induction l as [|p l]; intros Flat s x; [intros (_ & ?); auto|].
  intros (w & X%IHl); [|auto with datatypes]. rewrite (Flat p) in X; auto with datatypes. lra.
Qed.

(** * Inner products *)

Variable units : list rational.
Definition dot x y := sum k (fun i => x i * y i * weight units i).

Lemma dot_swap x y : dot x y = dot y x.
Proof. apply sum_ext; intros; ring. Qed.

Lemma dot_linear a x b y z v : (forall i, (i < k)%nat -> z i = a * x i + b * y i) -> dot z v = a * dot x v + b * dot y v.
Proof. intros Z. apply sum_linear. intros; rewrite Z; auto; ring. Qed.

Lemma apart_swap x y : apart units x y = apart units y x.
Proof. apply sum_ext; intros; ring. Qed.

Lemma apart_dot x y : apart units x y = dot x x + dot y y - 2 * dot x y.
Proof. unfold apart, product, dot. induction k; simpl; lra. Qed.

Lemma law_of_cosines p x y : product units p x y = (apart units x p + apart units y p - apart units x y) / 2.
Proof. unfold apart, product. induction k; simpl; lra. Qed.

Hypothesis Frame : is_frame units.

Lemma weight_positive i : 0 < weight units i.
Proof. destruct Frame as (_ & Positive). revert i. clear Frame. induction units; intros [|i]; simpl in *; try lra; intuition. Qed.

Lemma dot_self x : dot x x = 0 -> forall i, (i < k)%nat -> x i = 0.
Proof.
  intros Zero i Hi. assert (x i * x i * weight units i <= dot x x).
  { apply (sum_term k (fun i => x i * x i * weight units i)); auto. intros a _. pose proof (weight_positive a). nra. }
  pose proof (weight_positive i). assert (x i * x i <= 0) by nra. nra.
Qed.

(* `away x` is the part of x that is perpendicular to the hull. *)
Definition is_perpendicular l (away : point -> point) :=
  (forall x, in_hull l (fun i => x i - away x i)) /\ (forall x v, combination l 0 v -> dot (away x) v = 0) /\
  forall x y, residue units l x y = dot (away x) (away y).

Lemma nothing_left l away x y : is_perpendicular l away -> in_hull l y -> residue units l x y = 0.
Proof. intros (Foot & Upright & ->) Y. apply Upright, (combination_linear l _ _ _ _ Y (Foot y) 1 (-1)); intros; lra. Qed.

Lemma in_hull_if_nothing_left l away x : is_perpendicular l away -> residue units l x x = 0 -> in_hull l x.
Proof.
  intros (Foot & _ & ->) Zero. apply (combination_same _ _ _ _ _ (Foot x)); auto. intros; rewrite (dot_self _ Zero); auto; lra.
Qed.

Lemma gram_schmidt l : forall p, free (p :: l) -> exists away, is_perpendicular (p :: l) away.
Proof.
  induction l as [|q l]; intros p (Outside & Free).
  - exists (fun x i => x i - p i). repeat split.
    + intros x. apply (combination_same _ 1 p); [apply hull_member, in_eq|..]; intros; lra.
    + intros x v (w & ? & V). apply sum_zero. intros i ?%V. replace w with 0 in * by lra. replace (v i) with 0; lra.
  - destruct (IHl q Free) as (away & Old). set (rest := q :: l) in *. pose proof Old as (Foot & Upright & Residue).
    assert (Height : dot (away p) (away p) <> 0) by (rewrite <- Residue; eauto using in_hull_if_nothing_left).
    set (share x := dot (away x) (away p) / dot (away p) (away p)). set (new x i := away x i - share x * away p i).
    assert (New : forall x v, dot (new x) v = 1 * dot (away x) v + - share x * dot (away p) v) by (intros; apply dot_linear; intros; unfold new; lra).
    exists new. repeat split.
    + intros x. exists (share x). apply (combination_linear rest _ _ _ _ (Foot x) (Foot p) 1 (- share x)); intros; unfold new; lra.
    + intros x v (w & V). set (along i := v i - w * away p i).
      assert (combination rest 0 along) by (apply (combination_linear rest _ _ _ _ V (Foot p) 1 w); intros; unfold along; lra).
      rewrite dot_swap, (dot_linear 1 along w (away p)), !(dot_swap _ (new x)), !New, !(Upright _ along) by (auto; intros; unfold along; lra).
      unfold share. now field.
    + intros x y. change (residue units (p :: rest) x y)
        with (residue units rest x y - residue units rest x p * residue units rest p y / residue units rest p p).
      rewrite !Residue, New, !(dot_swap _ (new y)), !New, (dot_swap (away y) (away x)), (dot_swap (away p) (away y)), (dot_swap (away p) (away x)).
      unfold share. now field.
Qed.

Lemma residue_zero l x : free l -> residue units l x x = 0 <-> in_hull l x.
Proof.
  destruct l as [|p l]; [unfold in_hull; simpl; intuition lra|].
  intros (away & ?)%gram_schmidt. split; eauto using nothing_left, in_hull_if_nothing_left.
Qed.

Theorem independent_iff l : independent units nil l <-> free l.
Proof.
  enough (General : forall earlier, free earlier -> independent units earlier l <-> free (rev l ++ earlier)).
  { rewrite General, app_nil_r by exact I. split; apply free_permuted; now rewrite <- Permutation_rev. }
  induction l as [|p l]; intros earlier Free; simpl; [tauto|]. rewrite residue_zero, <- app_assoc; auto. split.
  - intros (? & ?). apply IHl; simpl; auto.
  - intros All. pose proof (free_rest _ _ All) as First. split; [apply First|now apply IHl].
Qed.

(* A Householder reflection that takes p to q. *)
Lemma reflection p q : dot p p = dot q q -> exists turn : point -> point,
  (forall x y, apart units (turn x) (turn y) = apart units x y) /\ (forall i, (i < k)%nat -> turn p i = q i) /\
  forall x i, p i = q i \/ dot (fun i => p i - q i) x = 0 -> turn x i = x i.
Proof.
  intros Equal. set (w i := p i - q i). destruct (Req_dec (dot w w) 0) as [Zero|].
  { exists (fun x => x); repeat split; auto. intros i Hi. pose proof (dot_self w Zero i Hi). unfold w in *; lra. }
  set (share x := 2 * dot w x / dot w w). set (turn x i := x i - share x * w i).
  assert (Turn : forall x v, dot (turn x) v = 1 * dot x v + - share x * dot w v) by (intros; apply dot_linear; intros; unfold turn; lra).
  assert (Keeps : forall x y, dot (turn x) (turn y) = dot x y).
  { intros. rewrite Turn, !(dot_swap _ (turn y)), !Turn, (dot_swap y x), (dot_swap y w). unfold share. now field. }
  assert (W : forall v, dot w v = 1 * dot p v + -1 * dot q v) by (intros; apply dot_linear; intros; unfold w; lra).
  exists turn. repeat split.
  - intros. now rewrite !apart_dot, !Keeps.
  - intros i _. unfold turn, share. replace (2 * dot w p) with (dot w w); [unfold w at 5; now field|].
    rewrite W, !(dot_swap _ w), !W, (dot_swap q p). lra.
  - intros x i [Same|Upright]; unfold turn; [unfold w; rewrite Same|unfold share; rewrite Upright]; unfold Rdiv; ring.
Qed.
End Hulls.

(* Independence depends on distances alone, so it is the same in every frame. *)
Lemma independent_isometric {Code : code} {A} units units' (f g : A -> point) (among : A -> Prop) :
  (forall a b, among a -> among b -> apart units (f a) (f b) = apart units' (g a) (g b)) ->
  forall later earlier, Forall among earlier -> Forall among later ->
  independent units (map f earlier) (map f later) -> independent units' (map g earlier) (map g later).
Proof.
  intros Isometry.
  assert (Residue : forall l, Forall among l -> forall a b, among a -> among b ->
    residue units (map f l) (f a) (f b) = residue units' (map g l) (g a) (g b)).
  { induction 1 as [|p l ? ? Rest]; intros; auto. destruct l; [simpl; now rewrite !law_of_cosines, !Isometry|].
    cbn [map] in *. apply (f_equal2 Rminus); [|apply (f_equal2 Rdiv); [apply (f_equal2 Rmult)|]]; now apply Rest. }
  induction later as [|a later]; intros earlier ? All; auto. inversion All; subst. intros (? & ?).
  split; [now rewrite <- Residue|apply (IHlater (a :: earlier)); auto].
Qed.
