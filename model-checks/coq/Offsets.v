(* `vector`. Along each axis the largest offset spreads as a one-way epidemic, whose drift is known exactly. *)
From SPP Require Import Chances.
Local Open Scope R_scope.

Lemma harmonic_rises a b : (a <= b)%nat -> harmonic a <= harmonic b.
Proof.
  induction 1; [lra|]. unfold harmonic in *; cbn [sum].
  assert (0 < / INR (S m)) by (apply Rinv_0_lt_compat, lt_0_INR; lia). lra.
Qed.

Lemma some_largest (f : nat -> R) m : (0 < m)%nat -> exists M, is_largest m f M.
Proof.
  induction 1 as [|m _ (M & Bound & b & ? & <-)].
  - exists (f O); split; [intros a ?; replace a with O by lia; lra|eauto].
  - exists (Rmax (f b) (f m)). split.
    + intros a ?. destruct (Nat.eq_dec a m) as [->|]; [apply Rmax_r|]. eapply Rle_trans; [apply Bound; lia|apply Rmax_l].
    + apply Rmax_case; eauto.
Qed.

Section Vector.
Context {Code : code}.
Variables (n : nat) (position : nat -> list rational).
Hypotheses (Lemmas : vector_lemmas) (two : (2 <= n)%nat) (Positions : are_vectors n position).
Notation meet := (by_vectors position).
Notation offset := (offset position).
Notation settled := (fun c => is_translate n position c /\ silent n meet c).

Lemma one_meeting c i j : are_vectors n c -> is_pair n i j -> exists new, meet i j (c i) (c j) = (new, c j) /\ length new = k /\
  forall x, (x < k)%nat -> entry new x - entry (position i) x = Rmax (offset c x i) (offset c x j).
Proof.
  intros Hc (Hi & Hj & _). destruct Lemmas as [Offsets]. specialize (Offsets (position i) (position j) (c i) (c j)).
  unfold by_vectors. destruct (vector_meet _ _ _ _) as [new ?]. rewrite !is_vector_iff, below_iff in Offsets.
  destruct Offsets as (-> & ? & Larger); auto. exists new; repeat split; auto. intros x (Raised & Kept)%Larger.
  unfold Statements.offset. destruct (Rlt_dec (entry (c i) x - entry (position i) x) (entry (c j) x - entry (position j) x)).
  - rewrite Raised, Rmax_right; lra.
  - rewrite Kept, Rmax_left; lra.
Qed.

Lemma offset_step c i j x a : are_vectors n c -> is_pair n i j -> (x < k)%nat ->
  offset (step meet c i j) x a = if a =? i then Rmax (offset c x i) (offset c x j) else offset c x a.
Proof.
  intros Hc Pair Hx. destruct (one_meeting c i j Hc Pair) as (new & After & _ & Larger). unfold Statements.offset at 1, step. rewrite After.
  destruct (Nat.eqb_spec a i) as [->|]; auto. now destruct (Nat.eqb_spec a j) as [->|].
Qed.

Lemma facts c i j x M : are_vectors n c -> is_pair n i j -> (x < k)%nat ->
  let old := offset c x in let new := offset (step meet c i j) x in is_largest n old M ->
  (forall a, old a <= new a) /\ is_largest n new M /\ (forall a, old a = M -> new a = M) /\ (old j = M -> new i = M).
Proof.
  intros Hc Pair Hx old new (Bound & b & Hb & Largest). pose proof (Bound i (proj1 Pair)). pose proof (Bound j (proj1 (proj2 Pair))).
  assert (New : forall a, new a = if a =? i then Rmax (old i) (old j) else old a) by (intros; now apply offset_step).
  repeat split; [intros a|intros a Ha%Bound|exists b; split; auto|intros a|]; rewrite New;
    match goal with |- context [?a =? i] => destruct (Nat.eqb_spec a i); try subst a; try tauto end; unfold Rmax; try destruct (Rle_dec _ _); lra.
Qed.

Lemma translate_silent c : are_vectors n c -> is_translate n position c -> silent n meet c.
Proof.
  intros Hc Equal i j Pair. destruct (one_meeting c i j Hc Pair) as (new & -> & Length & Larger), Pair as (Hi & Hj & _). f_equal.
  apply same_entries; rewrite Length; [now rewrite Hc|]. intros x Hx. specialize (Larger x Hx).
  rewrite (Equal x j i), Rmax_left in Larger; auto; [unfold Statements.offset in Larger|]; lra.
Qed.

Section Largest.
Variable M : nat -> R.
Definition invariant c := are_vectors n c /\ forall x, (x < k)%nat -> is_largest n (offset c x) (M x).

Lemma invariant_closed : closed n meet invariant.
Proof.
  intros c i j (Hc & Largest) Pair. split; [|intros; apply facts; auto].
  destruct (one_meeting c i j Hc Pair) as (new & After & ? & _).
  apply (everybody_step n meet (fun label => length label = k)); auto; rewrite After; auto. apply Hc, Pair.
Qed.

(* The number of agents with the largest offset along an axis. *)
Definition holders c x := total n (fun a => if decide (offset c x a = M x) then 1 else 0)%nat (fun a => a).

Lemma holders_count c x : INR (holders c x) = count n (fun a => offset c x a = M x).
Proof.
  unfold holders, count. generalize n. intros m; induction m; auto. cbn [total sum]. rewrite plus_INR, IHm.
  unfold indicator. now destruct (decide _).
Qed.

Lemma holders_range c x : invariant c -> (x < k)%nat -> (1 <= holders c x <= n)%nat.
Proof.
  intros (_ & Largest) (_ & b & ? & ?)%Largest. split; apply INR_le; rewrite holders_count; [|apply count_range].
  eapply count_some; eauto.
Qed.

Lemma holders_short c : invariant c -> ~ settled c -> exists x, (x < k /\ holders c x < n)%nat.
Proof.
  intros (Hc & _) Open. destruct (all_or_some k (fun x => forall a, (a < n)%nat -> offset c x a = M x)) as [All|(x & ? & Not)].
  - assert (is_translate n position c) by (intros x a b ? ? ?; now rewrite !All). destruct Open; auto using translate_silent.
  - destruct (all_or_some n (fun a => offset c x a = M x)) as [|(a & ? & ?)]; [tauto|]. exists x; split; auto.
    apply INR_lt. rewrite holders_count, <- (Rmult_1_r (INR n)), <- sum_const. unfold count.
    eapply Rlt_le_trans; [|apply (sum_gain n (fun a => indicator (offset c x a = M x)) _ a); auto; intros; indicators].
    unfold indicator at 3; destruct (decide _); [tauto|lra].
Qed.

(* The mean of any function of the number of holders, after one meeting. *)
Lemma one_way_epidemic (F : nat -> R) c x : invariant c -> (x < k)%nat -> let m := holders c x in
  mean_over_pairs n (fun i j => F (holders (step meet c i j) x)) = F m + (F (S m) - F m) * (INR m * (INR n - INR m) / pairs n).
Proof.
  intros (Hc & Largest) Hx m. destruct (Largest x Hx) as (Bound & _). set (has a := indicator (offset c x a = M x)).
  assert (Count : INR m = sum n has) by apply holders_count.
  rewrite (mean_ext n two _ (fun i j => F m + (F (S m) - F m) * ((1 - has i) * has j))).
  - rewrite mean_plus, mean_const, mean_scale, mean_of_all; auto. do 2 f_equal.
    rewrite (sum_zero n (fun i => _ * has i)) by (intros; unfold has; indicators).
    rewrite (sum_linear n (INR m) (fun _ => 1) (- INR m) has), sum_const, <- Count; [lra|]. intros; rewrite sum_scale, <- Count; lra.
  - intros i j Pair. pose proof (holders_count (step meet c i j) x) as After. unfold count in After.
    rewrite (sum_but n _ has i), <- Count, offset_step, Nat.eqb_refl in After; auto; try apply Pair.
    2: { intros a _ ?. rewrite offset_step; auto. destruct (Nat.eqb_spec a i); tauto. }
    pose proof (Bound i (proj1 Pair)). pose proof (Bound j (proj1 (proj2 Pair))).
    revert After. unfold has, Rmax. destruct (Rle_dec _ _); indicators; intros After;
      first [rewrite (INR_eq (holders _ x) m) by lra|rewrite (INR_eq (holders _ x) (S m)) by (rewrite S_INR; lra)]; lra.
Qed.

Definition odds m := (INR n - 1) * ((INR n - INR m) / INR m).

Lemma odds_range m : (1 <= m <= n)%nat -> 0 <= odds m <= INR n ^ 2 /\ ((m < n)%nat -> 1 <= odds m).
Proof.
  intros (Low%le_INR & High%le_INR). simpl in Low.
  assert (odds m * INR m = (INR n - 1) * (INR n - INR m)) by (unfold odds; field; lra).
  assert (0 <= odds m) by nra. repeat split; try nra. intros Short%le_INR; rewrite S_INR in Short. nra.
Qed.

Lemma tail t c : invariant c -> longer_than n meet settled t c <= exp (- / (2 * (INR n - 1)) * INR t) * (INR k * INR n ^ 2).
Proof.
  intros Start. pose proof (two_agents n two).
  assert (Nonneg : forall c x, invariant c -> (x < k)%nat -> 0 <= odds (holders c x)) by (intros; now apply odds_range, holders_range).
  eapply Rle_trans; [apply multiplicative_drift with (I := invariant) (V := fun c => sum k (fun x => odds (holders c x)))|
    apply Rmult_le_compat_l; [apply Rlt_le, exp_pos|apply sum_at_most; intros; now apply odds_range, holders_range]];
    auto using sum_nonneg, invariant_closed.
  clear c Start. intros c Hc Open. split.
  - destruct (holders_short c Hc Open) as (x & ? & ?). eapply Rle_trans; [|apply sum_term with (i := x); auto].
    apply odds_range; auto using holders_range.
  - rewrite (mean_sum n two k (fun x i j => odds (holders (step meet c i j) x))), <- sum_scale. apply sum_le; intros x Hx.
    rewrite one_way_epidemic; auto. destruct (holders_range c x Hc Hx) as (Low%le_INR & High%le_INR). simpl in Low.
    unfold odds, pairs. rewrite S_INR. set (m := INR (holders c x)) in *.
    match goal with |- ?a <= ?b => replace b with (a + (INR n - m) * (m - 1) * / (2 * m * (m + 1))) by (field; lra) end.
    assert (0 < / (2 * m * (m + 1))) by (apply Rinv_0_lt_compat; nra). assert (0 <= (INR n - m) * (m - 1)) by nra. nra.
Qed.

(* The exact mean number of meetings along one axis, from so many holders. *)
Definition remaining m := (INR n - 1) * (harmonic (n - 1) - harmonic (m - 1) + harmonic (n - m)).

Lemma remaining_range m : (1 <= m <= n)%nat -> 0 <= remaining m <= 2 * (INR n - 1) * harmonic (n - 1).
Proof.
  intros. pose proof (two_agents n two). unfold remaining.
  assert (harmonic 0 <= harmonic (m - 1) <= harmonic (n - 1) /\ harmonic 0 <= harmonic (n - m) <= harmonic (n - 1)) as Bounds
    by (repeat split; apply harmonic_rises; lia).
  change (harmonic 0) with 0 in Bounds. nra.
Qed.

Lemma mean_time horizon c : invariant c ->
  sum horizon (fun t => longer_than n meet settled t c) <= INR k * (2 * (INR n - 1) * harmonic (n - 1)).
Proof.
  intros Start. pose proof (two_agents n two).
  eapply Rle_trans; [apply additive_drift with (I := invariant) (V := fun c => sum k (fun x => remaining (holders c x)))|
    apply sum_at_most; intros; now apply remaining_range, holders_range]; auto using invariant_closed.
  - intros; apply sum_nonneg; intros; now apply remaining_range, holders_range.
  - clear c Start. intros c Hc Open. rewrite (mean_sum n two k (fun x i j => remaining (holders (step meet c i j) x))).
    rewrite (sum_linear k 1 (fun x => remaining (holders c x)) (-1) (fun x => indicator (holders c x < n)%nat)).
    + destruct (holders_short c Hc Open) as (x & Hx & Short). pose proof (count_some k (fun x => holders c x < n)%nat x Hx Short).
      unfold count in *; lra.
    + intros x Hx. rewrite one_way_epidemic; auto. pose proof (holders_range c x Hc Hx). generalize dependent (holders c x); intros m ?.
      unfold indicator; destruct (decide _); [|replace m with n by lia; unfold Rdiv; ring].
      unfold remaining, pairs. replace (S m - 1)%nat with (S (m - 1)) by lia. replace (n - m)%nat with (S (n - S m)) by lia.
      unfold harmonic; cbn [sum]. replace (S (m - 1)) with m by lia. replace (S (n - S m)) with (n - m)%nat by lia.
      rewrite minus_INR by lia. assert (0 < INR m < INR n) by (split; [apply lt_0_INR|apply lt_INR]; lia). field; lra.
Qed.

Lemma deadline eta t c : (1 <= k)%nat -> 0 <= eta -> invariant c ->
  INR n * (2 * ((eta + 2) * ln (INR n) + ln (INR k))) < INR t + 1 -> longer_than n meet settled t c <= Rpower (INR n) (- eta).
Proof.
  intros One%le_INR ? Hc Late. simpl in One. pose proof (two_agents n two) as Two.
  assert (/ 2 < ln (INR n)) by (destruct Two as [?%ln_increasing| <-]; pose proof ln_lt_2; lra).
  assert (0 <= ln (INR k)) by (destruct One as [?%ln_increasing| <-]; pose proof ln_1; lra).
  eapply Rle_trans; [now apply tail|]. rewrite <- (exp_ln (INR k)), <- (Rpower_pow 2) by lra. unfold Rpower. rewrite <- !exp_plus.
  apply exp_le. assert (1 <= (eta + 2) * ln (INR n) + ln (INR k)) by nra.
  apply Rmult_le_reg_r with (2 * (INR n - 1)); [lra|]. simpl (INR 2). field_simplify; lra.
Qed.
End Largest.

Lemma any_start c : are_vectors n c -> exists M, invariant M c.
Proof.
  intros. destruct (choice (fun x M => is_largest n (offset c x) M)) as (M & ?); [intros; apply some_largest; lia|].
  exists M; split; auto.
Qed.
End Vector.

Section Theorems.
Context {Code : code}.
Hypotheses (Lemmas : vector_lemmas) (dimension : (1 <= k)%nat).

Theorem vector_stabilises_by_vector_lemmas : vector_stabilises.
Proof.
  intros n position c two Positions Hc. split; [intros i j x M ? ?; now apply facts|].
  destruct (any_start n position two c Hc) as (M & Start). pose proof (two_agents n two).
  destruct (round_up (Rabs (INR n * (2 * ((1 + 2) * ln (INR n) + ln (INR k)))))) as (t & Late & _); [apply Rabs_pos|].
  apply soon_surely with (invariant n position M) (INR t) (Rpower (INR n) (- (1))); auto using invariant_closed.
  - rewrite Rpower_Ropp, Rpower_1 by lra. split; [apply Rlt_le, Rinv_0_lt_compat|rewrite <- Rinv_1; apply Rinv_lt_contravar]; lra.
  - exists t; split; [lra|]. intros d ?. apply deadline with M; auto; [lra|]. eapply Rle_lt_trans; [apply Rle_abs|lra].
Qed.

Theorem vector_time_by_vector_lemmas : vector_time.
Proof.
  intros n position c two Positions Hc. destruct (any_start n position two c Hc) as (M & Start). pose proof (two_agents n two). split.
  - intros horizon. eapply Rle_trans; [eapply mean_time; eauto|right; field; lra].
  - intros eta ? t ?. eapply deadline; eauto.
Qed.
End Theorems.
