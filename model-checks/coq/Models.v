(* Contradictory lemmas would prove anything, so each record gets a model: some code that meets it. A model is no copy of
   the Rust code, and does only what the lemmas force it to. *)
From SPP Require Import Multilateration.

Section Parts.
Context {Code : code}.

Lemma some_measure (p q : list rational) : exists d : rational, d = sum k (fun i => square (entry p i - entry q i)%R) :> R.
Proof. destruct (as_rational (sum k (fun i => square (entry p i - entry q i)%R))) as (d & ?); [rationals|eauto]. Qed.

Lemma some_output held : exists output, is_shown held output.
Proof.
  destruct held as [label|]; [|now exists None]. set (size i := (square (stored label i) * weight (units_of label) i)%R).
  destruct (tabulated k (fun i => if Rlt_dec (stored label i) 0 then 0 - size i else size i)%R) as (squares & ?%is_vector_iff & Entries).
  { intros; unfold size; destruct (Rlt_dec _ _); rationals. }
  exists (Some squares). split; auto. apply below_iff. intros i ->%Entries. unfold size. destruct (Rlt_dec _ _); split; intros; lra.
Qed.

Lemma some_maximum (p q u v : list rational) : exists new, length new = k /\ forall i, i < k ->
  entry new i = if Rlt_dec (entry u i - entry p i) (entry v i - entry q i) then (entry v i - entry q i + entry p i)%R else entry u i.
Proof. apply tabulated. intros; destruct (Rlt_dec _ _); rationals. Qed.
End Parts.

Definition witness {A} {P : A -> Prop} (some : exists x, P x) : A := proj1_sig (constructive_indefinite_description _ some).

Lemma witness_is {A} {P : A -> Prop} (some : exists x, P x) : P (witness some).
Proof. unfold witness. now destruct (constructive_indefinite_description _ _). Qed.

Fixpoint insert token met := match met with
  | first :: rest => if first <? token then first :: insert token rest else token :: met
  | nil => token :: nil
  end.

Lemma insert_inserts token met : inserted token met (insert token met).
Proof. induction met; simpl; [|destruct (_ <? _)]; auto. Qed.

Lemma each_insert token met holds : each (insert token met) holds <-> holds token /\ each met holds.
Proof. induction met; simpl; [|destruct (_ <? _)]; simpl; tauto. Qed.

Lemma insert_ascending token met : ascending met -> each met (fun known => known <> token) -> ascending (insert token met).
Proof.
  induction met as [|first rest]; simpl; auto. intros (Later & ?) (? & ?). destruct (Nat.ltb_spec first token); simpl; rewrite ?each_insert; auto.
  repeat split; auto; [lia|]. rewrite each_iff in *. intros x ?%Later; lia.
Qed.

Section Model.
Variables (dimension largest : nat).

(* The definitions that the parts above use depend on no more of a code than this. *)
Let sizes : code := Build_code dimension largest (fun _ _ u v => (u, v)) pair (fun _ _ => Qcanon.Q2Qc (QArith_base.inject_Z 0))
  (fun _ => pair) (fun _ => None) (Leader 0) (Blue nil) (fun _ _ _ _ => pair) (fun _ => None).

Definition infect s t := match s, t with
  | Unreached token met, Reached contact =>
    if decide (each met (fun known => known <> contact))
    then if S (length met) =? dimension then Reached token else Unreached token (insert contact met) else s
  | _, _ => s
  end.

Definition teach d contacts teacher := witness (@some_lesson sizes d contacts teacher).

Definition localise d s t := match s, t with
  | Blue _, Blue _ => (s, t)
  | Blue contacts, _ => teach d contacts t
  | _, Blue contacts => let (learner, teacher) := teach d contacts s in (teacher, learner)
  | _, _ => (s, t)
  end.

(* The self-stabilising model resets wherever the lemmas let it. *)
Definition in_a_round log_n (d : rational) s t := match s, t with
  | Electing side toss _, _ =>
    if decide (s = fresh /\ t = fresh) then (Electing Heads 1 1, Electing Tails 1 1) else
    if decide (t = leads) then (Localising side 0 (Blue nil), leads) else
    if decide (s = Electing Tails toss toss /\ t = Electing Heads 1 toss /\ toss <= log_n)
    then (if log_n <=? toss then leads else Electing Tails (S toss) (S toss), Electing Heads 1 (S toss)) else reset
  | Localising side waited (Blue contacts), Localising other_side other_waited teacher =>
    if decide (waited <= length contacts /\ exists units x, @is_lesson sizes units x contacts teacher d /\ @is_useful sizes units contacts teacher)
    then let (learner, after) := teach d contacts teacher in (Localising side (S waited) learner, Localising other_side other_waited after)
    else reset
  | Localising _ _ own, Localising _ _ other =>
    if decide (exists x y, label_in own = Some x /\ label_in other = Some y /\ d = @squared_distance sizes (plain x) (plain y) :> R)
    then (s, t) else reset
  | _, _ => reset
  end.

Definition stabilise log_n red (_ : nat) d s t := match s, t with
  | Buffering i, Buffering j => if red + red <=? min i j then (fresh, fresh) else (Buffering (S (min i j)), Buffering (S (min i j)))
  | Buffering i, _ => if i <=? red then reset else (fresh, t)
  | _, Buffering i => if i <=? red then reset else (s, fresh)
  | _, _ => in_a_round log_n d s t
  end.

Let model : code := {|
  k := dimension; most := largest;
  vector_meet p q u v := (witness (@some_maximum sizes p q u v), v);
  epidemic_meet s t := (infect s t, infect t s);
  measure p q := witness (@some_measure sizes p q);
  localiser_meet := localise;
  localiser_output s := witness (@some_output sizes (label_in s));
  new_leader := Leader 0; new_follower := Blue nil;
  agent_meet := stabilise;
  agent_output s := witness (@some_output sizes (label_in (localiser_in s))) |}.

Definition has_model (record : code -> Prop) := exists code, @k code = dimension /\ @most code = largest /\ record code.

Lemma by_the_model (record : code -> Prop) : record model -> has_model record.
Proof. now exists model. Qed.

Theorem model_of_vector_lemmas : has_model (@vector_lemmas).
Proof.
  apply by_the_model. split. intros p q u v _ _ _ _. cbn [vector_meet model]. destruct (witness_is (@some_maximum sizes p q u v)) as (? & Entries).
  split; [|split]; auto; [now apply is_vector_iff|]. apply below_iff. intros i ->%Entries. destruct (Rlt_dec _ _); split; intros; lra.
Qed.

Theorem model_of_epidemic_lemmas : has_model (@epidemic_lemmas).
Proof.
  apply by_the_model. split; [|now intros [] []]. intros part token met contact Class ?.
  replace (in_role _ _ _ _) with (infect (Unreached token met) (Reached contact), Reached contact) by now destruct part.
  unfold infect. destruct (decide _); [|tauto]. destruct Class as (Short%no_longer_iff & (? & ?) & ?), (Nat.eqb_spec (S (length met)) dimension); [easy|].
  pose proof (insert_inserts contact met) as Inserted. pose proof (Permutation_length (inserted_permutes _ _ _ Inserted)).
  repeat split; auto using insert_ascending; [apply no_longer_iff; simpl in *; lia|now apply each_insert|tauto].
Qed.

Lemma model_query : @query model.
Proof. intros p q _ _. apply (witness_is (@some_measure sizes p q)). Qed.

Lemma teach_learns units x contacts teacher d : @is_lesson model units x contacts teacher d -> @learns model units x contacts teacher d (teach d contacts teacher).
Proof. apply (witness_is (@some_lesson sizes d contacts teacher)). Qed.

Lemma model_leads : @leader_lemmas model.
Proof.
  split; try easy; [apply model_query|intros s _; apply (witness_is (@some_output sizes _))| |now intros ? [] []].
  intros part units x contacts teacher d Lesson. pose proof (teach_learns _ _ _ _ _ Lesson). destruct Lesson as (_ & _ & ? & _).
  destruct part, teacher; try easy; cbn [in_role localiser_meet model localise]; now destruct (teach _ _ _).
Qed.

Theorem model_of_leader_lemmas : has_model (@leader_lemmas).
Proof. apply by_the_model, model_leads. Qed.

Theorem model_of_greenish_lemmas : has_model (@greenish_lemmas).
Proof. apply by_the_model. destruct model_leads. now split. Qed.

Ltac cases := repeat match goal with
  | |- context [decide ?P] => destruct (decide P)
  | |- context [?a <=? ?b] => destruct (Nat.leb_spec a b)
  end.

(* After a useful meeting, the agent is green or has one more contact. *)
Lemma useful_lesson units x contacts teacher d learner after :
  @is_lesson model units x contacts teacher d -> @is_useful model units contacts teacher -> teach d contacts teacher = (learner, after) ->
  @is_localiser model learner /\ @is_localiser model after /\ is_green teacher /\ is_green after /\
  length contacts <= dimension /\ forall now, learner = Blue now -> length contacts < length now <= dimension.
Proof.
  intros Lesson Useful Result. pose proof (teach_learns _ _ _ _ _ Lesson) as Learns. rewrite Result in Learns.
  destruct (learns_in_class _ _ _ _ _ _ _ Lesson Learns), Lesson as (_ & (Few%no_longer_iff & _) & Green & _).
  destruct (learns_level _ _ _ _ _ _ _ Learns Few) as (? & _ & _ & Raised). do 2 (split; auto).
  split; [now destruct teacher|split; [now destruct teacher, after|split; auto]]. intros now ->. split; [now apply Raised|apply (stays_blue _ _ _ _ _ _ _ Learns)].
Qed.

Lemma round_advances log_n red deadline d s t : dimension <= 2 -> @are_parameters model log_n red deadline ->
  @is_agent model s -> @is_agent model t -> phase s <= 1 \/ phase t <= 1 -> let after := in_a_round log_n d s t in
  after = reset \/ @advances model deadline s (fst after) /\ @advances model deadline t (snd after).
Proof.
  intros ? (? & ? & ? & _) Own Other Waits. cbn [most model] in *. destruct s as [|side toss waited|side waited own]; simpl; auto.
  - cases; auto; right; repeat match goal with Both : _ /\ _ |- _ => destruct Both end; subst;
      try match goal with Same : Electing _ _ _ = _ |- _ => inversion Same; subst end; unfold advances; simpl; lia.
  - destruct t as [| |other_side other_waited other]; try now (destruct own; auto). destruct own as [| |contacts].
    1, 2: destruct (decide _) as [(? & ? & _ & ? & _)|]; auto; destruct other; simpl in *; try lia; discriminate.
    destruct (decide _) as [(? & units & x & Lesson & Useful)|]; auto. destruct (teach _ _ _) as [learner after] eqn:Result. right.
    destruct (useful_lesson _ _ _ _ _ _ _ Lesson Useful Result) as (? & ? & ? & ? & ? & More), Other. unfold advances. cbn [fst snd is_agent waited_by most model] in *.
    split; (split; [|split; [|split; auto; lia]]); try (destruct other, after; simpl in *; tauto || lia);
      destruct learner as [| |now]; simpl; try specialize (More now eq_refl); lia.
Qed.

(* With a deadline of 3, an agent has time for two meetings that leave it blue. *)
Theorem model_of_self_stabilising_lemmas : dimension <= 2 -> has_model (@self_stabilising_lemmas).
Proof.
  intros Plane. apply by_the_model. split; [apply model_query|intros s _; apply (witness_is (@some_output sizes _))|..]; intros log_n red deadline d; cbn [agent_meet model].
  - intros part stage other _ _ _. destruct other, part; simpl; intros; rewrite ?(Nat.min_comm _ stage), ?Nat.min_l by auto; cases; split; intros; auto; lia.
  - intros part s t ? ? ? ? ?.
    assert (Round : forall s t, phase s <= 2 -> phase t <= 2 -> stabilise log_n red deadline d s t = in_a_round log_n d s t) by (intros [] []; auto; simpl; lia).
    destruct part; cbn [in_role]; rewrite Round by lia; [destruct (round_advances log_n red deadline d s t) as [->|]|destruct (round_advances log_n red deadline d t s) as [->|]];
      simpl; auto; destruct (in_a_round _ _ _ _); tauto.
  - intros [| |? ? own] [| |? ? other]; try easy. destruct own; try easy; intros; unfold stabilise, in_a_round;
      (destruct (decide _) as [(x & y & First & Second & ?)|]; auto); right; cbn [localiser_in]; now rewrite First, Second.
  - intros _. simpl. cases; auto; tauto.
  - intros toss _ _ ?. simpl. cases; try easy; intuition (discriminate || lia).
  - intros side toss waited _ _. simpl. cases; easy.
  - intros units x contacts teacher side waited other_side other_waited Lesson Useful ? _ _. unfold stabilise, in_a_round.
    destruct (decide _) as [|Not]; [|destruct Not; eauto]. pose proof (teach_learns _ _ _ _ _ Lesson). destruct (teach _ _ _) as [learner after] eqn:Result.
    split; auto. destruct learner as [| |now]; auto. apply (useful_lesson _ _ _ _ _ _ _ Lesson Useful) in Result as (_ & _ & _ & _ & _ & More).
    specialize (More now eq_refl). lia.
  - intros units s t side waited other_side other_waited Frame Own Other Apart _ _ _.
    destruct (green_label _ _ Own) as (x & ? & ? & First), (green_label _ _ Other) as (y & ? & ? & Second).
    rewrite First, Second, <- (plain_distance units) in Apart by auto. unfold stabilise, in_a_round.
    destruct s; try easy; (destruct (decide _) as [|Not]; [auto|destruct Not; now exists x, y]).
Qed.
End Model.
