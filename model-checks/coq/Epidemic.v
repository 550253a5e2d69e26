(* The k-contact epidemic spreads, in the sense of Spread.v. An agent's level is its number of contacts. *)
From SPP Require Import Spread.

Section Epidemic.
Context {Code : code}.
Variables (n : nat) (token : nat -> nat) (seeds : list nat).
Hypotheses (Lemmas : epidemic_lemmas) (distinct : forall a b, is_pair n a b -> token a <> token b).
Notation meet := (fun _ _ : nat => epidemic_meet).

Definition level s := match s with Reached _ => k | Unreached _ met => length met end.
Definition token_of s := match s with Reached own | Unreached own _ => own end.
Definition is_news_to s t := match s, t with Unreached _ met, Reached contact => ~ In contact met | _, _ => False end.

Lemma level_range s : is_carrier s -> level s <= k /\ (level s = k <-> is_reached s).
Proof. destruct s; [simpl; intuition|]. intros (Short%no_longer_iff & _). simpl in *; intuition lia. Qed.

Definition follows s t s' := is_carrier s' /\ token_of s' = token_of s /\ level s <= level s' /\ (is_news_to s t -> level s < level s').

Lemma meeting part s t : is_carrier s -> is_carrier t -> follows s t (fst (in_role part epidemic_meet s t)).
Proof.
  intros Hs Ht. destruct Lemmas as [Infection OneColour]. assert (Stays : ~ is_news_to s t -> follows s t s) by (unfold follows; intuition).
  destruct s as [own|own met], t as [other|other known].
  1, 4: destruct part; simpl; rewrite OneColour; auto.
  - destruct part; [pose proof (Infection Responds _ _ _ Ht Hs) as After|pose proof (Infection Initiates _ _ _ Ht Hs) as After];
      simpl in *; destruct (epidemic_meet _ _); destruct After as (-> & _); auto.
  - specialize (Infection part _ _ _ Hs Ht). destruct (in_role _ _ _ _) as [new ?]. rewrite each_iff in Infection.
    destruct Infection as (_ & ? & New & Known), (classic (In other met)) as [Old|].
    + rewrite Known; [apply Stays; simpl; tauto|]. intros No; now apply (No other).
    + destruct new; (destruct New as (-> & Next); [congruence|]); [|apply inserted_permutes, Permutation_length in Next];
        (split; [assumption|]); simpl in *; lia.
Qed.

Definition invariant c := (forall a, a < n -> is_carrier (c a) /\ token_of (c a) = token a) /\
  forall a, In a seeds -> a < n /\ level (c a) = k.

Lemma both_roles c a b : invariant c -> is_pair n a b -> follows (c a) (c b) (step meet c a b a) /\ follows (c a) (c b) (step meet c b a a).
Proof.
  intros (Class & _) Pair. rewrite step_initiator, (step_responder n) by now apply is_pair_swap.
  pose proof (fun part => meeting part (c a) (c b) (proj1 (Class a (proj1 Pair))) (proj1 (Class b (proj1 (proj2 Pair))))) as Meeting.
  split; [apply (Meeting Initiates)|]. specialize (Meeting Responds). simpl in Meeting. now destruct (epidemic_meet _ _).
Qed.

Lemma after_step c i j a : invariant c -> is_pair n i j -> a < n ->
  is_carrier (step meet c i j a) /\ token_of (step meet c i j a) = token a /\ level (c a) <= level (step meet c i j a).
Proof.
  intros Hc Pair Ha. destruct (proj1 Hc a Ha) as (? & <-), (Nat.eq_dec a i) as [->|]; [|destruct (Nat.eq_dec a j) as [->|]].
  - destruct (both_roles c i j) as ((? & ? & ? & _) & _); auto.
  - destruct (both_roles c j i) as (_ & ? & ? & ? & _); auto using is_pair_swap.
  - now rewrite step_other.
Qed.

Lemma helps_if_new c a g own met : invariant c -> a < n -> g < n -> c a = Unreached own met -> level (c g) = k ->
  ~ In (token g) met -> helps k meet level c a g.
Proof.
  intros Hc Ha Hg Blue Green New. destruct (proj1 Hc a Ha) as (Ra%level_range & _), (proj1 Hc g Hg) as (Rg%level_range & Token).
  assert (level (c a) < k) by (rewrite Blue in *; simpl in *; intuition lia).
  assert (is_news_to (c a) (c g)) by (rewrite Blue; destruct (c g); simpl in *; [now subst|tauto]).
  destruct (both_roles c a g) as ((_ & _ & _ & ?) & _ & _ & _ & ?); auto; repeat split; auto. intros ->; lia.
Qed.

(* Each token in a list rules out one agent at most. *)
Lemma owners met : exists known, length known <= length met /\ forall g, g < n -> In (token g) met -> In g known.
Proof.
  induction met as [|t met (known & ? & Owners)]; [exists nil; auto|].
  destruct (classic (exists g, g < n /\ t = token g)) as [(g & ? & ->)|Nobody].
  - exists (g :: known); split; [simpl; lia|]. intros b ? [Same|]; simpl; auto.
    destruct (Nat.eq_dec g b); auto. now destruct (distinct g b).
  - exists known; split; [simpl; lia|]. intros b ? [|]; auto. destruct Nobody; eauto.
Qed.

Lemma known_few c a : invariant c -> a < n -> level (c a) < k ->
  exists known, length known < k /\ forall g, g < n -> level (c g) = k -> ~ In g known -> helps k meet level c a g.
Proof.
  intros Hc Ha. destruct (c a) as [|own met] eqn:Blue; simpl; [lia|]. destruct (owners met) as (known & ? & ?).
  exists known; split; [lia|]. intros; eapply helps_if_new; eauto.
Qed.

Lemma epidemic_spreads : NoDup seeds -> length seeds = k -> spreads n k meet invariant (all_reached n) level.
Proof.
  intros Distinct Enough. split; auto using known_few.
  - intros c i j Hc Pair. split; [intros a Ha; pose proof (after_step c i j a); tauto|].
    intros a (Ha & ?)%(proj2 Hc). destruct (after_step c i j a) as (?%level_range & _ & ?); auto. lia.
  - intros c a Hc Ha. now apply level_range, Hc.
  - intros; now apply after_step.
  - intros c a Hc Ha Blue. destruct (known_few c a) as (known & Few & Helps); auto.
    destruct (classic (incl seeds known)) as [All%NoDup_incl_length|Not]; auto; [lia|].
    apply not_all_ex_not in Not as (g & (Seed%(proj2 Hc) & ?)%imply_to_and). exists g; intuition.
  - intros c (Class & _) Green. assert (All : all_reached n c) by (intros a Ha; apply level_range; auto; now apply Class).
    split; auto. intros i j (Hi & Hj & _). apply Lemmas; try now apply Class.
    pose proof (All i Hi); pose proof (All j Hj). now destruct (c i), (c j).
Qed.
End Epidemic.

Section Theorems.
Context {Code : code}.
Hypotheses (Lemmas : epidemic_lemmas) (contacts : 1 <= k).

Lemma outbreak_spreads n c : is_outbreak n c -> exists I, spreads n k (fun _ _ => epidemic_meet) I (all_reached n) level /\ I c.
Proof.
  intros (token & seeds & States & Distinct & ? & ? & Seeds). exists (invariant n token seeds). split; [now apply epidemic_spreads|split].
  - intros a (? & [-> | ->])%States; simpl; [|destruct k; [lia|]]; tauto.
  - intros a (? & ?)%Seeds. now destruct (c a).
Qed.

Theorem epidemic_stabilises_by_epidemic_lemmas : epidemic_stabilises.
Proof. intros n c ? (I & ? & ?)%outbreak_spreads. eapply spreads_surely; eauto. Qed.

Theorem epidemic_time_by_epidemic_lemmas : epidemic_time.
Proof. intros n c ? (I & ? & ?)%outbreak_spreads. eapply spreads_fast; eauto. Qed.
End Theorems.
