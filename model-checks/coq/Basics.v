(* Finite sums, counting, and the usual meaning of the recursive predicates in Lemmas.v. *)
Require Export List Arith Lia Reals Lra Psatz ClassicalEpsilon FunctionalExtensionality Permutation.
From SPP Require Export Lemmas Statements.

Lemma below_iff m holds : below m holds <-> forall i, i < m -> holds i.
Proof.
  induction m; simpl; [split; auto; lia|]. rewrite IHm. split; [|auto].
  intros [Earlier Last] i ?. destruct (Nat.eq_dec i m) as [->|]; auto. apply Earlier; lia.
Qed.

Lemma each_iff {A} (items : list A) holds : each items holds <-> forall x, In x items -> holds x.
Proof. induction items; simpl; [tauto|]. rewrite IHitems. intuition (subst; auto). Qed.

Lemma no_longer_iff {A} (items : list A) : forall bound, no_longer items bound <-> length items <= bound.
Proof. induction items; intros [|bound]; simpl; rewrite ?IHitems; intuition lia. Qed.

Lemma up_to_iff a : forall b, up_to a b <-> a <= b.
Proof. induction a; intros [|b]; simpl; rewrite ?IHa; intuition lia. Qed.

Lemma is_vector_iff {Code : code} v : is_vector v <-> length v = k.
Proof. unfold is_vector. rewrite no_longer_iff. lia. Qed.

Lemma inserted_permutes {A} (new : A) before : forall after, inserted new before after -> Permutation after (new :: before).
Proof.
  induction before; intros after [->|Later]; auto; [tauto|].
  destruct after; [tauto|]. destruct Later as [-> Later]. rewrite (IHbefore _ Later). apply perm_swap.
Qed.

Lemma inserted_first {A} (new : A) before : inserted new before (new :: before).
Proof. destruct before; now left. Qed.

Lemma real_of_injective (x y : rational) : x = y :> R -> x = y.
Proof. intros. now apply Qcanon.Qc_is_canon, Qreals.eqR_Qeq. Qed.

Lemma same_entries (u : list rational) : forall v, length u = length v -> (forall x, (x < length u)%nat -> entry u x = entry v x) -> u = v.
Proof.
  induction u; intros [|] Length Same; try discriminate; auto. simpl in *. f_equal.
  - apply real_of_injective, (Same O); lia.
  - apply IHu; [lia|]. intros x ?; apply (Same (S x)); lia.
Qed.

Lemma all_or_some m (P : nat -> Prop) : (forall a, a < m -> P a) \/ exists a, a < m /\ ~ P a.
Proof. destruct (classic (exists a, a < m /\ ~ P a)); auto. left; intros; apply NNPP; eauto. Qed.

Notation decide := excluded_middle_informative.
Local Open Scope R_scope.

Lemma sum_le m f g : (forall a, (a < m)%nat -> f a <= g a) -> sum m f <= sum m g.
Proof. induction m; simpl; intros; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_ext m f g : (forall a, (a < m)%nat -> f a = g a) -> sum m f = sum m g.
Proof. induction m; simpl; intros; auto. f_equal; auto. Qed.

Lemma sum_plus m f g : sum m (fun a => f a + g a) = sum m f + sum m g.
Proof. induction m; simpl; lra. Qed.

Lemma sum_scale m x f : sum m (fun a => x * f a) = x * sum m f.
Proof. induction m; simpl; lra. Qed.

Lemma sum_const m x : sum m (fun _ => x) = INR m * x.
Proof. induction m; [simpl; lra|]. rewrite S_INR; simpl; lra. Qed.

Lemma sum_zero m f : (forall a, (a < m)%nat -> f a = 0) -> sum m f = 0.
Proof. intros. rewrite (sum_ext m f (fun _ => 0)), sum_const; auto; lra. Qed.

Lemma sum_linear m x f y g h : (forall a, (a < m)%nat -> h a = x * f a + y * g a) -> sum m h = x * sum m f + y * sum m g.
Proof. intros. rewrite <- !sum_scale, <- sum_plus. now apply sum_ext. Qed.

Lemma sum_swap m l (f : nat -> nat -> R) : sum m (fun a => sum l (f a)) = sum l (fun b => sum m (fun a => f a b)).
Proof. induction m; simpl; [now rewrite sum_zero|]. now rewrite sum_plus, IHm. Qed.

Lemma sum_app m l f : sum (m + l) f = sum m f + sum l (fun a => f (m + a)%nat).
Proof. induction l; [rewrite Nat.add_0_r|rewrite Nat.add_succ_r]; simpl; lra. Qed.

Lemma sum_but m f g i : (i < m)%nat -> (forall a, (a < m)%nat -> a <> i -> f a = g a) -> sum m f = sum m g + f i - g i.
Proof.
  induction m; simpl; intros Hi Same; [lia|]. destruct (Nat.eq_dec i m) as [->|].
  - rewrite (sum_ext m f g); [lra|intros; apply Same; lia].
  - rewrite IHm, (Same m); auto; try lia; lra.
Qed.

Lemma sum_gain m f g i : (forall a, (a < m)%nat -> f a <= g a) -> (i < m)%nat -> sum m f + (g i - f i) <= sum m g.
Proof.
  induction m; simpl; intros Less Hi; [lia|]. destruct (Nat.eq_dec i m) as [->|].
  - assert (sum m f <= sum m g) by (apply sum_le; auto). lra.
  - assert (sum m f + (g i - f i) <= sum m g) by (apply IHm; auto; lia). specialize (Less m ltac:(lia)). lra.
Qed.

Lemma sum_nonneg m f : (forall a, (a < m)%nat -> 0 <= f a) -> 0 <= sum m f.
Proof. intros. rewrite <- (sum_zero m (fun _ => 0)); auto using sum_le. Qed.

Lemma sum_term m f i : (forall a, (a < m)%nat -> 0 <= f a) -> (i < m)%nat -> f i <= sum m f.
Proof. intros Nonneg Hi. pose proof (sum_gain m (fun _ => 0) f i Nonneg Hi) as Gain. rewrite sum_const in Gain. lra. Qed.

Lemma sum_at_most m f x : (forall a, (a < m)%nat -> f a <= x) -> sum m f <= INR m * x.
Proof. intros. rewrite <- sum_const. now apply sum_le. Qed.

Definition indicator (P : Prop) := if decide P then 1 else 0.
Ltac indicators := unfold indicator; repeat destruct (decide _); try lra; try tauto; try (exfalso; lia).

Definition count m (P : nat -> Prop) := sum m (fun a => indicator (P a)).

Lemma count_range m P : 0 <= count m P <= INR m.
Proof. split; [apply sum_nonneg|rewrite <- Rmult_1_r; apply sum_at_most]; intros; indicators. Qed.

Lemma count_some m (P : nat -> Prop) a : (a < m)%nat -> P a -> 1 <= count m P.
Proof. intros. eapply Rle_trans; [|apply sum_term with (i := a); auto]; intros; indicators. Qed.

Lemma count_positive m P : 0 < count m P -> 1 <= count m P.
Proof.
  destruct (all_or_some m (fun a => ~ P a)) as [No|(a & ? & Yes%NNPP)]; [|eauto using count_some].
  unfold count; rewrite sum_zero; [lra|]. intros a ?%No; indicators.
Qed.

Lemma count_members m l : count m (fun a => In a l) <= INR (length l).
Proof.
  induction l as [|b l]; [unfold count; rewrite sum_zero; intros; simpl; indicators|].
  assert (One : forall m, count m (eq b) = indicator (b < m)%nat).
  { unfold count; intros m'; induction m'; cbn [sum]; rewrite ?IHm'; indicators. }
  apply Rle_trans with (count m (fun a => In a l) + count m (eq b)).
  - unfold count; rewrite <- sum_plus. apply sum_le; intros; simpl; indicators.
  - cbn [length]; rewrite S_INR, One. indicators.
Qed.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [?%exp_increasing| ->]; lra. Qed.

Lemma exp_times m x : exp (INR m * x) = exp x ^ m.
Proof. induction m; [simpl; now rewrite Rmult_0_l, exp_0|]. rewrite S_INR; simpl. rewrite <- IHm, <- exp_plus. f_equal; lra. Qed.

Lemma pow_falls x a b : 0 <= x <= 1 -> (a <= b)%nat -> x ^ b <= x ^ a.
Proof. intros Range. induction 1; [lra|]. simpl. pose proof (pow_le x m (proj1 Range)). nra. Qed.

Lemma round_up x : 0 <= x -> exists t, x <= INR t <= x + 1.
Proof.
  intros. destruct (archimed x). exists (Z.to_nat (up x)).
  rewrite INR_IZR_INZ, Z2Nat.id; [lra|apply le_IZR; lra].
Qed.
