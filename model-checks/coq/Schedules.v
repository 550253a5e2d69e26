(* What some schedule can achieve, and within how many meetings. *)
From SPP Require Export Basics.

Section Schedules.
Context {state : Type} (n : nat) (meet : nat -> nat -> state -> state -> state * state).
Notation step := (step meet).
Implicit Types (c : nat -> state) (I P Q : (nat -> state) -> Prop).

Lemma step_initiator c i j : step c i j i = fst (meet i j (c i) (c j)).
Proof. unfold Statements.step. now rewrite Nat.eqb_refl. Qed.

Lemma step_responder c i j : is_pair n i j -> step c i j j = snd (meet i j (c i) (c j)).
Proof. unfold Statements.step. intros (_ & _ & ?). rewrite Nat.eqb_refl. destruct (Nat.eqb_spec j i); congruence. Qed.

Lemma step_other c i j a : a <> i -> a <> j -> step c i j a = c a.
Proof. unfold Statements.step. intros. destruct (Nat.eqb_spec a i), (Nat.eqb_spec a j); congruence. Qed.

Lemma step_idle c i j : meet i j (c i) (c j) = (c i, c j) -> step c i j = c.
Proof.
  intros Idle. extensionality a. unfold Statements.step. rewrite Idle.
  destruct (Nat.eqb_spec a i), (Nat.eqb_spec a j); now subst.
Qed.

Lemma is_pair_swap i j : is_pair n i j -> is_pair n j i.
Proof. unfold is_pair; lia. Qed.

Definition everybody (P : state -> Prop) c := forall a, a < n -> P (c a).

Lemma everybody_step (P : state -> Prop) c i j : everybody P c ->
  P (fst (meet i j (c i) (c j))) -> P (snd (meet i j (c i) (c j))) -> everybody P (step c i j).
Proof. intros All ? ? a ?. unfold Statements.step. repeat destruct (_ =? _); auto. Qed.

Definition closed I := forall c i j, I c -> is_pair n i j -> I (step c i j).

Lemma closed_reachable I start c : closed I -> I start -> reachable n meet start c -> I c.
Proof. induction 3; auto. Qed.

Inductive within P : nat -> (nat -> state) -> Prop :=
| already b c : P c -> within P b c
| after_meeting b c i j : is_pair n i j -> within P b (step c i j) -> within P (S b) c.

Lemma within_more P b b' c : within P b c -> b <= b' -> within P b' c.
Proof.
  intros Way; revert b'; induction Way; intros; [now apply already|].
  destruct b'; [lia|]. eapply after_meeting; eauto. apply IHWay; lia.
Qed.

(* One bound on the number of meetings serves every configuration in I. *)
Definition leads_to I P := exists b, forall c, I c -> within P b c.

Lemma leads_at_once I P : (forall c, I c -> P c) -> leads_to I P.
Proof. exists 0; auto using already. Qed.

Lemma leads_in_one I P : (forall c, I c -> exists i j, is_pair n i j /\ P (step c i j)) -> leads_to I P.
Proof. intros Step; exists 1; intros c (i & j & ? & ?)%Step. eauto using within. Qed.

Lemma leads_through Q I P : leads_to I Q -> leads_to Q P -> leads_to I P.
Proof.
  intros [a First] [b Second]. exists (a + b). intros c Way%First. clear First.
  induction Way; [eapply within_more; [now apply Second|lia]|]. simpl; eauto using after_meeting.
Qed.

Lemma leads_either I Q P : leads_to I P -> leads_to Q P -> leads_to (fun c => I c \/ Q c) P.
Proof. intros [a First] [b Second]. exists (a + b). intros c [?%First|?%Second]; eapply within_more; eauto; lia. Qed.

Lemma leads_keeping Q I P : closed Q -> leads_to (fun c => Q c /\ I c) P -> leads_to (fun c => Q c /\ I c) (fun c => Q c /\ P c).
Proof.
  intros Closed [b Way]. exists b. intros c Hc. specialize (Way c Hc). destruct Hc as (Kept & _). induction Way; eauto using within.
Qed.

Fixpoint total m (rank : state -> nat) c := match m with 0 => 0 | S m => total m rank c + rank (c m) end.

(* Some meeting lowers the rank of its initiator, and does not raise that of its responder. *)
Lemma leads_by_rank (rank : state -> nat) bound I P : (forall s, rank s <= bound) ->
  (forall c, I c -> P c \/ exists i j, is_pair n i j /\ (P (step c i j) \/ I (step c i j) /\
    rank (fst (meet i j (c i) (c j))) < rank (c i) /\ rank (snd (meet i j (c i) (c j))) <= rank (c j))) ->
  leads_to I P.
Proof.
  intros Bounded Progress. exists (S (n * bound)).
  enough (Descent : forall b c, I c -> total n rank c < b -> within P b c).
  { intros c ?. apply Descent; auto. clear - Bounded. induction n; simpl; [lia|]. specialize (Bounded (c n0)). lia. }
  induction b; intros c Hc Small; [lia|].
  destruct (Progress c Hc) as [|(i & j & Pair & [|(? & Less & NoMore)])]; eauto using within.
  apply after_meeting with i j, IHb; auto.
  enough (Lower : forall m, total m rank (step c i j) + (if i <? m then 1 else 0) <= total m rank c).
  { specialize (Lower n). destruct Pair, (Nat.ltb_spec i n); lia. }
  induction m; auto. cbn [total]. unfold Statements.step at 2.
  destruct (Nat.eqb_spec m i), (Nat.eqb_spec m j), (Nat.ltb_spec i m), (Nat.ltb_spec i (S m)); subst; lia.
Qed.
End Schedules.
