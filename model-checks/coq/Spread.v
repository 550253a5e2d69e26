(* The time of any process that spreads as a K-contact epidemic does, or faster.

   Each agent has a level from 0 to K, which never falls, and is green at level K. Every agent that is not green has a
   green *helper*, whose meeting raises its level, and fewer than K of the green agents are not its helpers.

   Let rho = (ln n / n)^(1/K) / 2. In the j-th of K stages, n rho^j agents reach level j. Then Z, the sum over all agents
   of rho^(K − level), grows to n, and n / Z − 1 has a multiplicative drift. Each stage takes O(n² rho) meetings. *)
From SPP Require Export Chances.
Local Open Scope R_scope.

Section Spread.
Context {state : Type} (n K : nat) (meet : nat -> nat -> state -> state -> state * state).
Variables (I correct : (nat -> state) -> Prop) (level : state -> nat).
Notation step := (step meet).
Notation next V c := (mean_over_pairs n (fun i j => V (step c i j))).
Notation soon := (soon n meet).

Definition helps c a g := (level (c a) < K /\ level (c g) = K /\
  level (c a) < level (step c a g a) /\ level (c a) < level (step c g a a))%nat.

Record spreads : Prop := {
  spreads_closed : closed n meet I;
  at_most_green : forall c a, I c -> (a < n)%nat -> (level (c a) <= K)%nat;
  never_falls : forall c i j a, I c -> is_pair n i j -> (a < n)%nat -> (level (c a) <= level (step c i j a))%nat;
  some_helper : forall c a, I c -> (a < n)%nat -> (level (c a) < K)%nat -> exists g, (g < n)%nat /\ helps c a g;
  most_help : forall c a, I c -> (a < n)%nat -> (level (c a) < K)%nat ->
    exists known, (length known < K)%nat /\ forall g, (g < n)%nat -> level (c g) = K -> ~ In g known -> helps c a g;
  all_green : forall c, I c -> everybody n (fun s => level s = K) c -> correct c /\ silent n meet c }.

Hypotheses (two : (2 <= n)%nat) (contacts : (1 <= K)%nat) (Spreads : spreads).

Definition weigh (f : nat -> R) (c : nat -> state) := sum n (fun a => f (level (c a))).
Definition rises (f : nat -> R) := forall l m, (l <= m)%nat -> f l <= f m.

Lemma weigh_step f c i j a : rises f -> I c -> is_pair n i j -> (a < n)%nat ->
  weigh f c + (f (level (step c i j a)) - f (level (c a))) <= weigh f (step c i j).
Proof.
  intros Rises ? ? ?. apply (sum_gain n (fun a => f (level (c a))) (fun a => f (level (step c i j a)))); auto.
  intros; now apply Rises, never_falls.
Qed.

Lemma weigh_rises f c i j : rises f -> I c -> is_pair n i j -> weigh f c <= weigh f (step c i j).
Proof. intros Rises ? ?. apply sum_le; intros; now apply Rises, never_falls. Qed.

(* The drift of a potential F of the weight. Each agent has so many helpers, and meeting one takes its `gain` off F. *)
Lemma drift f (F gain : _ -> R) helpers c : rises f -> I c ->
  (forall z, weigh f c <= z -> F z <= F (weigh f c)) ->
  (forall l z, (l < K)%nat -> weigh f c + (f (S l) - f l) <= z -> F z <= F (weigh f c) - gain l) ->
  (forall l, 0 <= gain l) -> gain K = 0 ->
  (forall a, (a < n)%nat -> (level (c a) < K)%nat -> helpers <= count n (helps c a)) -> 0 <= helpers ->
  next (fun c => F (weigh f c)) c <= F (weigh f c) - 2 * helpers * weigh gain c / INR n ^ 2.
Proof.
  intros Rises Hc Falls Gain Nonneg Green Helpers ?.
  set (won a g := gain (level (c a)) * indicator (helps c a g)).
  apply Rle_trans with (mean_over_pairs n (fun i j => F (weigh f c) + -1 * (won i j + won j i))).
  - apply mean_le; auto. intros i j Pair. pose proof (Falls _ (weigh_rises f c i j Rises Hc Pair)).
    assert (Raised : forall a, (a < n /\ level (c a) < K /\ level (c a) < level (step c i j a))%nat ->
      F (weigh f (step c i j)) <= F (weigh f c) - gain (level (c a))).
    { intros a (Ha & ? & Up%Rises). apply Gain; auto. pose proof (weigh_step f c i j a Rises Hc Pair Ha). lra. }
    unfold won, indicator, helps, is_pair in *. repeat destruct (decide _); try lra; try (exfalso; lia).
    + specialize (Raised i ltac:(lia)); lra.
    + specialize (Raised j ltac:(lia)); lra.
  - rewrite mean_plus, mean_const, mean_scale, mean_plus, (mean_swap n won), mean_of_all; auto.
    rewrite (sum_zero n (fun i => won i i)) by (intros; unfold won, helps; indicators).
    assert (Total : helpers * weigh gain c <= sum n (fun a => sum n (won a))).
    { unfold weigh, won. rewrite <- sum_scale. apply sum_le; intros a Ha. rewrite sum_scale. fold (count n (helps c a)).
      destruct (Nat.eq_dec (level (c a)) K) as [->|]; [rewrite Green; lra|].
      pose proof (at_most_green Spreads c a Hc Ha). specialize (Helpers a Ha ltac:(lia)). specialize (Nonneg (level (c a))). nra. }
    pose proof (two_agents n two). assert (0 <= weigh gain c) by (apply sum_nonneg; auto).
    assert (0 < / INR n ^ 2 <= / pairs n) by (unfold pairs; split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; nra).
    assert (0 <= helpers * weigh gain c) by nra. unfold Rdiv. nra.
Qed.

Variable rho : R.
Hypotheses (small : 0 < rho <= / 2) (is_rho : 2 ^ K * INR n * rho ^ K = ln (INR n)).

Lemma power_range j : (j <= K)%nat -> 0 < rho ^ K <= rho ^ j /\ rho ^ j <= 1.
Proof. intros. repeat split; [apply pow_lt|apply pow_falls|apply (pow_falls rho 0)]; lra || lia. Qed.

Definition from j l := indicator (j <= l)%nat.
Definition stage j c := INR n * rho ^ j <= weigh (from j) c.
Definition span := INR n ^ 2 * rho.
(* Each of the K + 1 stages fails with a chance of at most exp (− margin) = n^−(K + 1). *)
Definition margin := (INR K + 1) * ln (INR n).

Lemma from_rises j : rises (from j).
Proof. intros l m ?. unfold from; indicators. Qed.

Lemma stage_closed j : closed n meet (fun c => I c /\ stage j c).
Proof.
  intros c a b (Hc & Reached) Pair. split; [now apply spreads_closed|].
  eapply Rle_trans; [apply Reached|apply weigh_rises; auto using from_rises].
Qed.

Lemma next_stage j : (j < K)%nat ->
  soon (fun c => I c /\ stage j c) (stage (S j)) ((2 + 2 * (INR K + 1) * 2 ^ K) * span + 1) (exp (- margin)).
Proof.
  intros Hj. pose proof (two_agents n two). pose proof (pos_INR K). pose proof (pow_lt 2 K ltac:(lra)).
  pose proof (pow_lt rho j (proj1 small)). set (due := INR n * rho ^ S j).
  apply soon_by_drift with (V := fun c => exp (due - weigh (from (S j)) c)) (rate := rho ^ j / (2 * INR n)) (height := due);
    auto using stage_closed.
  - apply Rlt_le, Rdiv_lt_0_compat; lra.
  - unfold span. apply Rmult_le_pos; nra.
  - intros c _. split; [apply Rlt_le, exp_pos|apply exp_le]. pose proof (count_range n (fun a => S j <= level (c a))%nat) as (Some & _).
    change (0 <= weigh (from (S j)) c) in Some. lra.
  - intros c (Hc & Earlier) Open%Rnot_le_lt. fold due in Open. set (V := exp (due - _)).
    assert (1 <= V) by (rewrite <- exp_0; apply exp_le; lra). split; auto.
    eapply Rle_trans; [apply (drift _ (fun z => exp (due - z)) (fun l => V / 2 * indicator (l = j)) 1); auto using from_rises|]; fold V.
    + intros; apply exp_le; lra.
    + intros l z _. unfold from at 2 3. intros More.
      apply Rle_trans with (V * exp (- indicator (l = j))); [unfold V; rewrite <- exp_plus; apply exp_le; revert More; indicators|].
      rewrite exp_Ropp. unfold indicator; destruct (decide _); [|rewrite exp_0, Rinv_1; lra].
      assert (/ exp 1 <= / 2) by (apply Rinv_le_contravar; [lra|apply (exp_ineq1_le 1)]). nra.
    + intros; indicators.
    + indicators.
    + intros a Ha Blue. destruct (some_helper Spreads c a) as (g & ? & ?); eauto using count_some.
    + lra.
    + unfold weigh. rewrite (sum_linear n (V / 2) (fun a => from j (level (c a))) (- V / 2) (fun a => from (S j) (level (c a))))
        by (intros; unfold from; indicators).
      unfold stage, weigh, due in *. simpl in Open. set (low := sum n _) in Earlier |- *. set (high := sum n _) in Open |- *.
      assert (0 < INR n * rho ^ j) by nra. assert (INR n * rho ^ j / 2 <= low - high) by nra.
      apply Rmult_le_reg_r with (INR n ^ 2); [nra|]. field_simplify; nra.
  - replace (_ / _ * _) with (due + (INR K + 1) * (2 ^ K * INR n) * rho ^ S j) by (unfold due, span; simpl; field; lra).
    unfold margin. rewrite <- is_rho, <- Rmult_assoc. apply Rplus_le_compat_l, Rmult_le_compat_l; [apply Rmult_le_pos; nra|].
    now apply power_range.
Qed.

Definition worth l := rho ^ (K - l).
Definition worth_if_blue l := indicator (l < K)%nat * worth l.

Lemma worth_rises : rises worth.
Proof. intros l m ?. apply pow_falls; lra || lia. Qed.

Lemma worth_parts c : I c -> stage K c -> let green := weigh (from K) c in let blue := weigh worth_if_blue c in
  weigh worth c = green + blue /\ 1 <= green <= INR n /\ rho ^ K * (INR n - green) <= blue <= rho * (INR n - green).
Proof.
  intros Hc Reached green blue. pose proof (two_agents n two). pose proof (power_range K (le_n K)).
  assert (Rest : forall x, x * (INR n - green) = sum n (fun a => x * indicator (level (c a) < K)%nat)).
  { intros x. rewrite (sum_linear n x (fun _ => 1) (- x) (fun a => from K (level (c a)))), sum_const; [unfold green, weigh; lra|].
    intros; unfold from; indicators. }
  rewrite !Rest. repeat split.
  - unfold green, blue, weigh. rewrite <- sum_plus. apply sum_ext; intros. unfold worth_if_blue, from. indicators.
    unfold worth. replace (K - _)%nat with O by lia. simpl; lra.
  - apply count_positive. eapply Rlt_le_trans; [|apply Reached]. nra.
  - apply count_range.
  - apply sum_le; intros. pose proof (power_range (K - level (c a)) ltac:(lia)). unfold worth_if_blue, worth. indicators.
  - apply sum_le; intros. unfold worth_if_blue, worth. indicators. pose proof (pow_falls rho 1 (K - level (c a)) ltac:(lra) ltac:(lia)). lra.
Qed.

Lemma many_helpers c a : I c -> (a < n)%nat -> (level (c a) < K)%nat -> weigh (from K) c / INR K <= count n (helps c a).
Proof.
  intros Hc Ha Blue. destruct (some_helper Spreads c a) as (g & Hg & Helps); auto.
  destruct (most_help Spreads c a) as (known & Few%le_INR & Others); auto. rewrite S_INR in Few.
  pose proof (count_some n _ g Hg Helps). pose proof (count_members n known). pose proof (pos_INR (length known)).
  assert (weigh (from K) c <= count n (helps c a) + count n (fun g => In g known)).
  { unfold count. rewrite <- sum_plus. apply sum_le; intros b Hb. pose proof (at_most_green Spreads c b Hc Hb).
    unfold from. indicators. absurd (helps c a b); auto. apply Others; auto; lia. }
  apply Rmult_le_reg_r with (INR K); [lra|]. field_simplify; nra.
Qed.

Lemma last_stage :
  soon (fun c => I c /\ stage K c) (fun c => correct c /\ silent n meet c) (4 * (INR K + 4) * INR K * 2 ^ K * span + 1) (exp (- margin)).
Proof.
  pose proof (two_agents n two) as Two. pose proof (le_INR _ _ contacts) as One. simpl in One.
  pose proof (pow_lt 2 K ltac:(lra)). pose proof (power_range K (le_n K)).
  set (F z := 2 * INR n * (INR n / z - 1)).
  assert (Falls : forall y z, 0 < y <= z -> F z <= F y).
  { intros. assert (/ z <= / y) by (apply Rinv_le_contravar; lra). apply Rmult_le_compat_l; unfold Rdiv; nra. }
  apply soon_by_drift with (V := fun c => F (weigh worth c)) (rate := rho ^ K / (4 * INR n * INR K * rho)) (height := INR 3 * ln (INR n));
    auto using stage_closed.
  - apply Rlt_le, Rdiv_lt_0_compat; [lra|]. repeat apply Rmult_lt_0_compat; lra.
  - unfold span. repeat apply Rmult_le_pos; lra.
  - intros c (Hc & Reached). destruct (worth_parts c Hc Reached) as (-> & ? & ?). rewrite exp_times, exp_ln by lra. split.
    + apply Rle_trans with (F (INR n)); [right; unfold F; field; lra|apply Falls; nra].
    + apply Rle_trans with (F 1); [apply Falls; nra|unfold F; nra].
  - intros c (Hc & Reached) Open. destruct (worth_parts c Hc Reached) as (Parts & Green & Blue).
    destruct (all_or_some n (fun a => level (c a) = K)) as [|(a & Ha & ?)]; [destruct Open; now apply all_green|].
    assert (Short : weigh (from K) c + 1 <= INR n).
    { pose proof (at_most_green Spreads c a Hc Ha). rewrite <- (Rmult_1_r (INR n)), <- sum_const.
      eapply Rle_trans; [|apply (sum_gain n (fun a => from K (level (c a))) _ a); auto; intros; unfold from; indicators].
      unfold weigh, from at 3, indicator. destruct (decide _); [lia|lra]. }
    unfold stage in Reached. set (green := weigh (from K) c) in *. set (blue := weigh worth_if_blue c) in *. set (Z := weigh worth c) in *.
    assert (1 <= Z <= INR n - / 2) by nra. split.
    { apply Rmult_le_reg_r with Z; [lra|]. unfold F; field_simplify; nra. }
    set (scale := INR n ^ 2 / (2 * rho * Z ^ 2)). assert (0 < scale) by (apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; nra).
    eapply Rle_trans; [apply (drift worth F (fun l => scale * worth_if_blue l) (green / INR K)); auto using worth_rises|]; fold Z.
    + intros; apply Falls; lra.
    + intros l z Hl. unfold worth_if_blue, indicator. destruct (decide _); [|lia].
      replace (worth l) with (rho * worth (S l)) by (unfold worth; now replace (K - l)%nat with (S (K - S l)) by lia).
      assert (0 < worth (S l) <= 1) by (pose proof (power_range (K - S l) ltac:(lia)); unfold worth; lra).
      intros. set (w := worth (S l)) in *. apply Rle_trans with (F (Z + w / 2)); [apply Falls; nra|].
      replace (F Z - _) with (F (Z + w / 2) + INR n ^ 2 * w * (2 * Z - w) / (2 * Z ^ 2 * (2 * Z + w))) by (unfold F, scale; field; lra).
      enough (0 < INR n ^ 2 * w * (2 * Z - w) / (2 * Z ^ 2 * (2 * Z + w))) by lra.
      apply Rdiv_lt_0_compat; repeat apply Rmult_lt_0_compat; lra.
    + intros l. pose proof (power_range (K - l) ltac:(lia)). apply Rmult_le_pos; unfold worth_if_blue, worth; indicators.
    + unfold worth_if_blue; indicators.
    + intros; now apply many_helpers.
    + apply Rlt_le, Rdiv_lt_0_compat; lra.
    + unfold weigh at 1. rewrite sum_scale. fold (weigh worth_if_blue c) blue.
      assert (0 <= blue) by nra. assert (rho ^ K * (INR n - Z) <= green) by nra. assert (rho ^ K * (INR n - Z) <= blue) by nra.
      replace ((1 - _) * F Z) with (F Z - 2 * (green / INR K) * (scale * blue) / INR n ^ 2
        + (2 * green * blue - rho ^ K * (INR n - Z) * Z) * / (2 * INR K * rho * Z ^ 2)) by (unfold F, scale; field; lra).
      assert (0 < / (2 * INR K * rho * Z ^ 2)) by (apply Rinv_0_lt_compat; repeat apply Rmult_lt_0_compat; lra).
      enough (0 <= 2 * green * blue - rho ^ K * (INR n - Z) * Z) by nra. rewrite Parts at 2. nra.
  - unfold margin, span. rewrite <- is_rho. right; simpl; field; lra.
Qed.

Lemma all_stages : soon I (fun c => correct c /\ silent n meet c) ((6 * INR K + 22) * INR K * 2 ^ K * span) (/ INR n).
Proof.
  pose proof (two_agents n two) as Two. pose proof (le_INR _ _ contacts) as One. simpl in One. pose proof (exp_pos (- margin)).
  set (each := (2 + 2 * (INR K + 1) * 2 ^ K) * span + 1).
  assert (Stages : forall j, (j <= K)%nat -> soon I (stage j) (INR j * each) (INR j * exp (- margin))).
  { induction j; intros.
    - exists O; split; [simpl; lra|]. intros c _. rewrite longer_done; [simpl; lra|].
      unfold stage, weigh. simpl. rewrite <- sum_const. apply sum_le; intros; unfold from; indicators.
    - rewrite S_INR, !(Rmult_plus_distr_r (INR j)), !Rmult_1_l.
      apply soon_through with (stage j); auto using spreads_closed, next_stage with arith; lra. }
  eapply soon_weaken; [eapply soon_through; [| | |apply (Stages K)|apply last_stage]|..]; auto using spreads_closed; [lra| |].
  - assert (Twos : 2 <= 2 ^ K) by (rewrite <- (pow_1 2) at 1; apply Rle_pow; auto; lra).
    assert (Log : / 2 < ln (INR n)) by (destruct Two as [?%ln_increasing| <-]; pose proof ln_lt_2; lra).
    assert (Root : (2 * rho) ^ K <= 2 * rho) by (rewrite <- (pow_1 (2 * rho)) at 2; apply pow_falls; auto; lra).
    rewrite Rpow_mult_distr in Root. assert (/ 4 <= INR n * rho) by nra. assert (/ 2 <= span) by (unfold span; nra).
    assert (INR K / 2 <= INR K * span) by nra. assert (2 * (INR K * span) <= 2 ^ K * (INR K * span)) by nra. unfold each. lra.
  - unfold margin. rewrite exp_Ropp. rewrite <- S_INR, exp_times, exp_ln by lra. simpl pow.
    assert (INR K + 1 <= INR n ^ K) by (clear - Two; induction K as [|l]; [simpl; lra|rewrite S_INR; pose proof (pos_INR l); simpl; nra]).
    apply Rmult_le_reg_r with (INR n * INR n ^ K); [nra|]. field_simplify; lra.
Qed.
End Spread.

Section Bound.
Context {state : Type} (n K : nat) (meet : nat -> nat -> state -> state -> state * state).
Variables (I correct : (nat -> state) -> Prop) (level : state -> nat) (c : nat -> state).
Hypotheses (two : (2 <= n)%nat) (contacts : (1 <= K)%nat) (Spreads : spreads n K meet I correct level) (Start : I c).

Lemma spreads_soon : soon n meet I (fun c => correct c /\ silent n meet c)
  (INR n * ((3 * INR K + 11) * INR K * 2 ^ K * INR n * Rpower (ln (INR n) / INR n) (/ INR K))) (/ INR n).
Proof.
  pose proof (two_agents n two). pose proof (lt_0_INR K contacts). set (root := Rpower _ _).
  assert (0 < ln (INR n)) by (rewrite <- ln_1; apply ln_increasing; lra).
  assert (Share : 0 < ln (INR n) / INR n <= 1).
  { split; [apply Rdiv_lt_0_compat; lra|]. pose proof (exp_ineq1_le (ln (INR n))) as Log. rewrite exp_ln in Log by lra.
    apply Rmult_le_reg_r with (INR n); [lra|]. field_simplify; lra. }
  assert (Positive : 0 < root) by apply exp_pos.
  assert (Power : root ^ K = ln (INR n) / INR n).
  { rewrite <- Rpower_pow by auto. unfold root. rewrite Rpower_mult, Rinv_l, Rpower_1; lra. }
  assert (root <= 1) by (apply Rnot_lt_le; intros Large; apply (Rlt_pow_R1 root K) in Large; auto; lra).
  eapply soon_weaken; [apply (all_stages n K meet I correct level two contacts Spreads (root / 2))|..]; auto; try lra.
  - replace (2 ^ K * _ * _) with (INR n * (2 * (root / 2)) ^ K) by (rewrite Rpow_mult_distr; ring).
    replace (2 * (root / 2)) with root by lra. rewrite Power; field; lra.
  - unfold span; lra.
Qed.

Theorem spreads_fast : as_fast_as_epidemic n meet correct c K.
Proof. eapply with_high_probability; eauto using spreads_soon, spreads_closed. Qed.

Theorem spreads_surely : stabilises n meet correct c.
Proof.
  pose proof (two_agents n two). eapply soon_surely; [| | |apply spreads_soon|]; eauto using spreads_closed.
  split; [apply Rlt_le, Rinv_0_lt_compat|rewrite <- Rinv_1; apply Rinv_lt_contravar]; lra.
Qed.
End Bound.
