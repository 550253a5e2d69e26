(* `leader` and `greenish`. Some meeting always raises a level, and in general position most meetings with green agents do. *)
From SPP Require Import Invariant Spread.

Section Leader.
Context {Code : code}.
Variables (n : nat) (position : nat -> list rational).
Hypotheses (Lemmas : greenish_lemmas) (two : 2 <= n) (Positions : are_vectors n position).
Notation meet := (by_distances position).
Notation step := (step meet).
Notation sound := (sound n position).
Notation invariant := (invariant n position).
Notation correct := (localised localiser_output n position).
Let Query := greenish_lemmas_query Lemmas.

Lemma starts leader : leader < n -> invariant (led_by leader).
Proof.
  intros. destruct (greenish_lemmas_start Lemmas). apply at_the_start with leader; auto; unfold led_by; [now rewrite Nat.eqb_refl|].
  intros a ? ->%Nat.eqb_neq. auto.
Qed.

Lemma lesson_in_either_role units place c b g contacts : sound units place c -> is_pair n b g -> c b = Blue contacts -> is_green (c g) ->
  forall c', c' = step c b g \/ c' = step c g b ->
  learns units (place b) contacts (c g) (distance position b g) (c' b, c' g) /\ forall a, a <> b -> a <> g -> c' a = c a.
Proof.
  intros Sound Pair Blue Green c' Role. pose proof Pair as (Hb & Hg & _). split; [|destruct Role as [-> | ->]; auto using step_other].
  pose proof (fun part => greenish_lemmas_blue_meets_green Lemmas part _ _ _ _ _ (lesson n position Query Positions _ _ _ Sound b g _ Hb Hg Blue Green)) as Learns.
  destruct Role as [-> | ->]; [specialize (Learns Initiates)|specialize (Learns Responds)];
    rewrite step_initiator, (step_responder n), Blue by auto using is_pair_swap; unfold by_distances, in_role in *.
  - now rewrite <- surjective_pairing.
  - fold (distance position g b). rewrite (distance_swap n position Query Positions g b); auto. now destruct (localiser_meet _ _ _).
Qed.

Lemma greens_idle units place c i j : sound units place c -> is_pair n i j -> is_green (c i) -> is_green (c j) -> meet i j (c i) (c j) = (c i, c j).
Proof.
  intros Sound (Hi & Hj & _) (? & First)%(green_fits _ _ _ _ _ Sound i Hi) (? & Second)%(green_fits _ _ _ _ _ Sound j Hj).
  apply (greenish_lemmas_greens_meet Lemmas units); auto; [apply Sound|]. now rewrite First, Second, (isometry _ _ _ _ _ Sound).
Qed.

Definition gains s s' := level s <= level s' /\ (is_green s -> label_in s' = label_in s).

Lemma one_meeting c i j : invariant c -> is_pair n i j -> invariant (step c i j) /\ forall a, a < n -> gains (c a) (step c i j a).
Proof.
  intros Hc Pair. pose proof Hc as (units & place & Sound). pose proof Pair as (Hi & Hj & _).
  assert (Idle : meet i j (c i) (c j) = (c i, c j) -> invariant (step c i j) /\ forall a, a < n -> gains (c a) (step c i j a)).
  { intros ->%step_idle. now repeat split. }
  assert (Lesson : forall b g contacts c', is_pair n b g -> c b = Blue contacts -> is_green (c g) -> c' = step c b g \/ c' = step c g b ->
    invariant c' /\ forall a, a < n -> gains (c a) (c' a)).
  { intros b g contacts c' Both Blue Green Role. destruct (lesson_in_either_role _ _ _ _ _ _ Sound Both Blue Green c' Role) as (Learns & Others).
    destruct Both as (Hb & Hg & _). split; [eapply (learning_keeps_it _ _ _ _ _ Sound c' b g); eauto|].
    apply learns_level in Learns as (? & ? & ? & _); [|apply (blue_fits _ _ _ _ _ Sound b _ Hb Blue)].
    intros a _. unfold gains. destruct (Nat.eq_dec a b) as [->|]; [rewrite Blue; simpl; tauto|].
    destruct (Nat.eq_dec a g) as [->|]; [intuition lia|now rewrite Others]. }
  assert (Colour : forall s, is_green s \/ exists contacts, s = Blue contacts) by (intros []; simpl; eauto).
  destruct (Colour (c i)) as [|(own & First)], (Colour (c j)) as [|(other & Second)]; eauto using greens_idle, is_pair_swap.
  destruct (true_contacts n position Query Positions _ _ _ Sound i own), (true_contacts n position Query Positions _ _ _ Sound j other); auto.
  pose proof (greenish_lemmas_greenish_meet Lemmas units (place i) own (place j) other (distance position i j)) as Mirrors.
  rewrite <- First, <- Second in Mirrors. change (localiser_meet _) with (meet i j) in Mirrors.
  do 6 (lapply Mirrors; [clear Mirrors; intros Mirrors|try apply Sound; auto; symmetry; now apply Sound]).
  destruct (meet i j (c i) (c j)) as [[| |] [| |]] eqn:After; auto. destruct Mirrors.
  pose proof (green_iff _ _ _ _ _ Sound i Hi). pose proof (green_iff _ _ _ _ _ Sound j Hj). unfold Statements.step. rewrite After. split.
  - exists units, place. apply (still_sound _ _ _ _ _ Sound). intros a _.
    destruct (Nat.eqb_spec a i) as [->|]; [rewrite First|destruct (Nat.eqb_spec a j) as [->|]; [rewrite Second|auto]];
      right; (split; [|split]); auto; eapply true_label; eauto.
  - intros a _. unfold gains. destruct (Nat.eqb_spec a i) as [->|]; [rewrite First in *|destruct (Nat.eqb_spec a j) as [->|]; [rewrite Second in *|auto]];
      simpl in *; tauto.
Qed.

Lemma invariant_closed : closed n meet invariant.
Proof. intros c i j ? ?. now apply one_meeting. Qed.

Lemma outputs c a : invariant c -> a < n ->
  is_shown (label_in (c a)) (localiser_output (c a)) /\ forall label, label_in (c a) = Some label -> is_label label.
Proof.
  intros (units & place & Sound) Class%(in_the_class _ _ _ _ _ Sound). split; [now apply Lemmas|]. intros label. now apply class_label.
Qed.

Lemma always_right c : invariant c -> labels_right localiser_output n position c.
Proof.
  intros Hc. apply right_if_apart with label_in; auto using outputs.
  destruct Hc as (units & place & Sound). intros a b ? ? (? & ? & _). now apply (labels_apart _ _ _ _ _ Sound).
Qed.

Lemma final c i j a : invariant c -> is_pair n i j -> a < n -> localiser_output (c a) <> None ->
  localiser_output (step c i j a) = localiser_output (c a).
Proof.
  intros Hc Pair Ha. destruct (one_meeting c i j Hc Pair) as (Next & Gains).
  destruct (outputs c a Hc Ha) as (Old & Class), (outputs _ a Next Ha) as (New & _). rewrite (shown_none _ _ Old). intros Shows.
  rewrite (proj2 (Gains a Ha)) in New by now destruct (c a). destruct (label_in (c a)) as [label|]; [|tauto].
  apply shows_once with (plain label); auto using shown_label.
Qed.

Lemma when_all_green c : invariant c -> everybody n (fun s => level s = S k) c -> correct c /\ silent n meet c.
Proof.
  intros Hc Levels. pose proof Hc as (units & place & Sound).
  assert (Green : everybody n is_green c) by (intros a Ha; apply (green_iff _ _ _ _ _ Sound a Ha); auto).
  split; [split; [now apply always_right|]|intros i j Pair; eapply greens_idle; eauto; apply Green, Pair].
  intros a Ha. rewrite (shown_none _ _ (proj1 (outputs c a Hc Ha))). specialize (Green a Ha). now destruct (c a).
Qed.

Lemma helps_if_useful units place c b g contacts : sound units place c -> b < n -> g < n -> c b = Blue contacts -> is_green (c g) ->
  is_useful units contacts (c g) -> helps (S k) meet level c b g.
Proof.
  intros Sound Hb Hg Blue Green Useful. destruct (blue_fits _ _ _ _ _ Sound b _ Hb Blue) as (Few & _).
  assert (Pair : is_pair n b g) by (repeat split; auto; intros <-; now rewrite Blue in Green).
  unfold helps. rewrite Blue. repeat split; [simpl; lia|now apply (green_iff _ _ _ _ _ Sound)|..];
    (eapply learns_level; [eapply (lesson_in_either_role _ _ _ _ _ _ Sound Pair)|..]; eauto).
Qed.

Lemma helper c b : invariant c -> b < n -> level (c b) < S k -> exists g, g < n /\ helps (S k) meet level c b g.
Proof.
  intros (units & place & Sound) Hb. destruct (c b) eqn:Blue; simpl; try lia.
  destruct (some_useful _ _ _ _ _ Sound b _ Hb Blue) as (g & ? & ? & ?). eauto using helps_if_useful.
Qed.

Lemma level_bound c a : invariant c -> a < n -> level (c a) <= S k.
Proof. intros (units & place & Sound) ?. now apply (green_iff _ _ _ _ _ Sound). Qed.

Lemma can_finish : leads_to n meet invariant (fun c => correct c /\ silent n meet c).
Proof.
  apply leads_by_rank with (fun s => S k - level s) (S k); [lia|]. intros c Hc.
  destruct (all_or_some n (fun a => level (c a) = S k)) as [|(b & Hb & ?)]; [left; now apply when_all_green|right].
  pose proof (level_bound c b Hc Hb). destruct (helper c b) as (g & Hg & ? & ? & Raised & _); auto; [lia|].
  assert (Pair : is_pair n b g) by (repeat split; auto; now intros <-). destruct (one_meeting c b g Hc Pair) as (? & Gains).
  destruct (Gains g Hg) as (Kept & _). rewrite step_initiator in Raised. rewrite (step_responder n) in Kept by auto.
  exists b, g. split; auto. right. split; auto. lia.
Qed.

Lemma leader_spreads : in_general_position n position -> spreads n (S k) meet invariant correct level.
Proof.
  intros General. split; auto using invariant_closed, level_bound, helper, when_all_green; [intros; now apply one_meeting|].
  intros c b (units & place & Sound) Hb. destruct (c b) eqn:Blue; simpl; try lia. intros _.
  destruct (most_useful n position Query Positions _ _ _ Sound b _ General Hb Blue) as (known & ? & ?). exists known; split; [lia|].
  intros g Hg Green%(green_iff _ _ _ _ _ Sound g Hg) ?. eauto using helps_if_useful.
Qed.
End Leader.

Section Theorems.
Context {Code : code}.

Lemma leader_is_greenish : leader_lemmas -> greenish_lemmas.
Proof. intros [? ? ? ? ? Idle]. split; auto. intros units x own y other d ? ? ? _ _ _. now rewrite (Idle units). Qed.

Theorem leader_stabilises_by_greenish_lemmas : greenish_lemmas -> leader_stabilises.
Proof.
  intros Lemmas n position leader two Positions Leads. split.
  - intros c Reached. apply (closed_reachable _ _ (invariant n position)) in Reached; auto using invariant_closed, starts.
    split; [now apply always_right|intros; eapply final; eauto].
  - apply surely with (invariant n position); auto using invariant_closed, starts, can_finish.
Qed.

Theorem leader_stabilises_by_leader_lemmas : leader_lemmas -> leader_stabilises.
Proof. auto using leader_stabilises_by_greenish_lemmas, leader_is_greenish. Qed.

Theorem leader_time_by_leader_lemmas : leader_lemmas -> leader_time.
Proof.
  intros Lemmas%leader_is_greenish n position leader two Positions Leads General.
  apply spreads_fast with (invariant n position) level; auto using leader_spreads, starts with arith.
Qed.
End Theorems.
