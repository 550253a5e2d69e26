(* The uniform scheduler: drift theorems, and how bounds on the time of stages add up. *)
From SPP Require Export Schedules.
Local Open Scope R_scope.

Section Means.
Variables (n : nat) (two : (2 <= n)%nat).
Notation mean := (mean_over_pairs n).
Definition pairs := INR n * (INR n - 1).

Lemma two_agents : 2 <= INR n.
Proof. apply (le_INR 2), two. Qed.

Lemma one_pair_range : 0 < / pairs < 1.
Proof.
  pose proof two_agents. assert (2 <= pairs) by (unfold pairs; nra).
  split; [apply Rinv_0_lt_compat; lra|rewrite <- Rinv_1; apply Rinv_lt_contravar; lra].
Qed.

Lemma mean_le f g : (forall i j, is_pair n i j -> f i j <= g i j) -> mean f <= mean g.
Proof.
  intros Less. apply Rmult_le_compat_l; [apply Rlt_le, one_pair_range|]. apply sum_le; intros i ?. apply sum_le; intros j ?.
  destruct (Nat.eqb_spec j i); [lra|apply Less; unfold is_pair; lia].
Qed.

Lemma mean_ext f g : (forall i j, is_pair n i j -> f i j = g i j) -> mean f = mean g.
Proof. intros Same; apply Rle_antisym; apply mean_le; intros; rewrite Same; auto; lra. Qed.

Lemma mean_of_all f : mean f = / pairs * (sum n (fun i => sum n (f i)) - sum n (fun i => f i i)).
Proof.
  unfold mean_over_pairs, pairs. f_equal. rewrite (sum_linear n 1 (fun i => sum n (f i)) (-1) (fun i => f i i)); [lra|].
  intros i ?. rewrite (sum_but n _ (f i) i), Nat.eqb_refl; auto; [lra|]. intros j; destruct (Nat.eqb_spec j i); tauto.
Qed.

Lemma mean_plus f g : mean (fun i j => f i j + g i j) = mean f + mean g.
Proof. rewrite !mean_of_all, (sum_ext n _ _ (fun i _ => sum_plus n (f i) (g i))), !sum_plus. lra. Qed.

Lemma mean_scale x f : mean (fun i j => x * f i j) = x * mean f.
Proof. rewrite !mean_of_all, (sum_ext n _ _ (fun i _ => sum_scale n x (f i))), !sum_scale. lra. Qed.

Lemma mean_const x : mean (fun _ _ => x) = x.
Proof. rewrite mean_of_all, !sum_const. unfold pairs. pose proof two_agents. field; lra. Qed.

Lemma mean_swap f : mean (fun i j => f j i) = mean f.
Proof. now rewrite !mean_of_all, sum_swap. Qed.

Lemma mean_sum m f : mean (fun i j => sum m (fun x => f x i j)) = sum m (fun x => mean (f x)).
Proof. induction m; simpl; [apply mean_const|]. now rewrite mean_plus, IHm. Qed.

Lemma mean_term f i j : (forall i j, 0 <= f i j) -> is_pair n i j -> / pairs * f i j <= mean f.
Proof.
  intros Nonneg (? & ? & ?). apply Rmult_le_compat_l; [apply Rlt_le, one_pair_range|].
  assert (forall i j, 0 <= if j =? i then 0 else f i j) by (intros; destruct (_ =? _); auto; lra).
  eapply Rle_trans; [|apply sum_term with (i := i); auto using sum_nonneg]. simpl.
  eapply Rle_trans; [|apply sum_term with (i := j); auto]. simpl. destruct (Nat.eqb_spec j i); [lia|lra].
Qed.

Context {state : Type} (meet : nat -> nat -> state -> state -> state * state).
Notation longer := (longer_than n meet).
Notation closed := (closed n meet).
Notation next V c := (mean (fun i j => V (step meet c i j))).
Implicit Types (c : nat -> state) (I goal : (nat -> state) -> Prop).

Lemma longer_done goal t c : goal c -> longer goal t c = 0.
Proof. destruct t; simpl; destruct (decide _); tauto. Qed.

Lemma longer_range goal t : forall c, 0 <= longer goal t c <= 1.
Proof.
  induction t; intros; simpl; destruct (decide _); try lra.
  split; [rewrite <- (mean_const 0) at 1|rewrite <- (mean_const 1)]; apply mean_le; intros; apply IHt.
Qed.

Lemma longer_falls goal s : forall t c, (s <= t)%nat -> longer goal t c <= longer goal s c.
Proof.
  induction s; intros t c ?; simpl; destruct (decide _); try (rewrite longer_done; auto; lra); [apply longer_range|].
  destruct t; [lia|]. simpl; destruct (decide _); [tauto|]. apply mean_le; intros; apply IHs; lia.
Qed.

(* V is at least 1 until the goal holds, and each meeting takes the share `rate` off its mean. *)
Theorem multiplicative_drift I goal V rate : closed I -> (forall c, I c -> 0 <= V c) ->
  (forall c, I c -> ~ goal c -> 1 <= V c /\ next V c <= (1 - rate) * V c) ->
  forall t c, I c -> longer goal t c <= exp (- rate * INR t) * V c.
Proof.
  intros Closed Nonneg Drift. induction t; intros c Hc; pose proof (Nonneg c Hc); cbn [longer_than];
    (destruct (decide _) as [|Open]; [apply Rmult_le_pos; auto using Rlt_le, exp_pos|]); destruct (Drift c Hc Open).
  - simpl; rewrite Rmult_0_r, exp_0; lra.
  - eapply Rle_trans; [apply mean_le; intros; apply IHt; auto|].
    rewrite mean_scale, S_INR, Rmult_plus_distr_l, Rmult_1_r, exp_plus, Rmult_assoc.
    apply Rmult_le_compat_l; [apply Rlt_le, exp_pos|]. pose proof (exp_ineq1_le (- rate)). nra.
Qed.

Theorem additive_drift I goal V : closed I -> (forall c, I c -> 0 <= V c) ->
  (forall c, I c -> ~ goal c -> 1 + next V c <= V c) ->
  forall horizon c, I c -> sum horizon (fun t => longer goal t c) <= V c.
Proof.
  intros Closed Nonneg Drift. induction horizon; intros c Hc; [simpl; auto|].
  rewrite (sum_app 1). simpl. destruct (decide _) as [|Open].
  - rewrite sum_const. pose proof (Nonneg c Hc); lra.
  - rewrite <- (mean_sum horizon (fun t i j => longer goal t (step meet c i j))). eapply Rle_trans; [|now apply Drift].
    rewrite Rplus_0_l. apply Rplus_le_compat_l, mean_le; auto.
Qed.

(* From anywhere in I, the goal is missed for so many meetings with at most this chance. *)
Definition soon I goal meetings chance := exists t, INR t <= meetings /\ forall c, I c -> longer goal t c <= chance.

Lemma soon_weaken I I' goal meetings meetings' chance chance' : soon I goal meetings chance ->
  (forall c, I' c -> I c) -> meetings <= meetings' -> chance <= chance' -> soon I' goal meetings' chance'.
Proof. intros (t & ? & Bound) Among ? ?. exists t; split; [lra|]. intros c ?%Among%Bound; lra. Qed.

Lemma soon_by_drift I goal V rate height margin meetings : closed I -> 0 <= rate -> 0 <= meetings ->
  (forall c, I c -> 0 <= V c <= exp height) ->
  (forall c, I c -> ~ goal c -> 1 <= V c /\ next V c <= (1 - rate) * V c) ->
  height + margin <= rate * meetings -> soon I goal (meetings + 1) (exp (- margin)).
Proof.
  intros Closed ? (t & ? & ?)%round_up Range Drift Enough. exists t; split; auto. intros c Hc.
  eapply Rle_trans; [apply (multiplicative_drift I goal V rate); auto; apply Range|].
  eapply Rle_trans; [apply Rmult_le_compat_l; [apply Rlt_le, exp_pos|now apply Range]|].
  rewrite <- exp_plus. apply exp_le. nra.
Qed.

Lemma soon_through I stage goal a b x y : closed I -> 0 <= y ->
  soon I stage a x -> soon (fun c => I c /\ stage c) goal b y -> soon I goal (a + b) (x + y).
Proof.
  intros Closed ? (s & ? & First) (t & ? & Second). exists (s + t)%nat; split; [rewrite plus_INR; lra|].
  enough (Split : forall s c, I c -> longer goal (s + t) c <= longer stage s c + y).
  { intros c Hc. specialize (Split s c Hc). specialize (First c Hc). lra. }
  clear dependent s. induction s; intros c Hc; cbn [longer_than]; destruct (decide (stage c));
    try (rewrite Rplus_0_l; eapply Rle_trans; [apply (longer_falls goal t); lia|now apply Second]).
  - pose proof (longer_range goal (0 + t) c); lra.
  - rewrite <- (mean_const y), <- mean_plus. simpl. destruct (decide _); [|apply mean_le; auto].
    rewrite <- (mean_const 0) at 1. apply mean_le; intros i j _. pose proof (longer_range stage s (step meet c i j)); lra.
Qed.

(* A run that has missed the goal tries again from where it is. *)
Lemma repeated I goal t chance : closed I -> 0 <= chance -> (forall c, I c -> longer goal t c <= chance) ->
  forall rounds s c, I c -> (rounds * t <= s)%nat -> longer goal s c <= chance ^ rounds.
Proof.
  intros Closed ? Once.
  assert (Again : forall s c, I c -> longer goal (s + t) c <= chance * longer goal s c).
  { induction s; intros c Hc; simpl; destruct (decide _); try lra.
    - rewrite longer_done; auto; lra.
    - pose proof (Once c Hc); lra.
    - rewrite <- mean_scale. apply mean_le; auto. }
  induction rounds; intros s c Hc ?; [apply longer_range|].
  eapply Rle_trans; [apply (longer_falls goal (rounds * t + t)); lia|].
  eapply Rle_trans; [now apply Again|]. apply Rmult_le_compat_l; auto.
Qed.

Lemma soon_surely I goal meetings chance c : closed I -> 0 <= chance < 1 -> soon I goal meetings chance -> I c ->
  Un_cv (fun t => longer goal t c) 0.
Proof.
  intros Closed (Nonneg & ?) (t & _ & Once) Hc e He.
  destruct (pow_lt_1_zero chance) with (y := e) as [rounds Small]; auto; [rewrite Rabs_pos_eq; lra|].
  exists (rounds * t)%nat. intros s Late. specialize (Small rounds (le_n _)). unfold R_dist.
  rewrite Rminus_0_r, Rabs_pos_eq by apply longer_range. rewrite Rabs_pos_eq in Small by now apply pow_le.
  eapply Rle_lt_trans; [eapply repeated|]; eauto.
Qed.

(* The scheduler follows a given schedule of b meetings with a chance that does not depend on the configuration. *)
Theorem surely I goal c : closed I -> leads_to n meet I goal -> I c -> Un_cv (fun t => longer goal t c) 0.
Proof.
  intros Closed [b Way]. pose proof one_pair_range.
  assert (Luck : forall b, 0 < (/ pairs) ^ b <= 1) by (intros l; induction l; simpl; nra).
  apply (soon_surely I goal (INR b) (1 - (/ pairs) ^ b)); auto; [specialize (Luck b); lra|].
  exists b; split; [lra|]. intros d Schedule%Way. clear Way. induction Schedule as [b d|b d i j Pair].
  - rewrite longer_done; auto. specialize (Luck b); lra.
  - specialize (Luck (S b)). simpl in *. destruct (decide _); [lra|].
    assert (One : / pairs * (1 + -1 * longer goal b (step meet d i j)) <= mean (fun i j => 1 + -1 * longer goal b (step meet d i j))).
    { apply (mean_term (fun i j => 1 + -1 * longer goal b (step meet d i j))); auto.
      intros x y; pose proof (longer_range goal b (step meet d x y)); lra. }
    rewrite mean_plus, mean_scale, mean_const in One. nra.
Qed.

Theorem with_high_probability I correct time c : closed I ->
  soon I (fun c => correct c /\ silent n meet c) (INR n * time) (/ INR n) -> I c ->
  mean_time_at_most n meet correct c (2 * time) /\
  forall eta : nat, exceeds_with_at_most n meet correct c (INR eta * time) (/ INR n ^ eta).
Proof.
  intros Closed (t & Short & Once) Hc. pose proof two_agents. pose proof (pos_INR t).
  assert (Half : 0 < / INR n <= / 2) by (split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; lra).
  assert (Rounds : forall rounds s, (rounds * t <= s)%nat -> unsettled_after n meet correct c s <= (/ INR n) ^ rounds).
  { intros. eapply repeated; eauto; lra. }
  split.
  - assert (Geometric : forall r, sum (r * t) (unsettled_after n meet correct c) <= 2 * INR t * (1 - (/ 2) ^ r)).
    { induction r; [simpl; lra|]. rewrite Nat.mul_succ_l, sum_app.
      eapply Rle_trans; [apply Rplus_le_compat; [apply IHr|apply (sum_at_most t _ ((/ 2) ^ r))]|simpl; lra].
      intros. eapply Rle_trans; [apply (Rounds r); lia|apply pow_incr; lra]. }
    intros horizon. destruct t.
    + assert (Zero : forall s, unsettled_after n meet correct c s <= 0).
      { intros s. unfold unsettled_after. rewrite longer_done; [lra|].
        specialize (Once c Hc). simpl in Once. destruct (decide _); [auto|lra]. }
      eapply Rle_trans; [apply sum_at_most; intros; apply Zero|lra].
    + specialize (Geometric horizon). replace (horizon * S t)%nat with (horizon + horizon * t)%nat in Geometric by lia.
      rewrite sum_app in Geometric. pose proof (pow_le (/ 2) horizon ltac:(lra)).
      assert (0 <= sum (horizon * t) (fun a => unsettled_after n meet correct c (horizon + a))) by (apply sum_nonneg; intros; apply longer_range).
      nra.
  - intros eta s Late. rewrite <- pow_inv. apply Rounds, Nat.lt_succ_r, INR_lt.
    rewrite S_INR, mult_INR. pose proof (pos_INR eta). nra.
Qed.
End Means.
