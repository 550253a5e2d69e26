(* `self-stabilising`. From any states, one schedule localises the population: get a red agent, fill the buffer,
   empty it, elect agent 1, and let each blue agent have useful meetings only. *)
From SPP Require Import Invariant Chances.

Section SelfStabilising.
Context {Code : code}.
Variables (n log_n red deadline : nat) (position : nat -> list rational).
Hypotheses (Lemmas : self_stabilising_lemmas) (two : 2 <= n) (Positions : are_vectors n position).
Hypothesis Allowed : are_parameters log_n red deadline.
Notation meet := (fun i j => agent_meet log_n red deadline (measure (position i) (position j))).
Notation meet_at := (agent_meet log_n red deadline).
Notation step := (step meet).
Notation everybody := (everybody n).
Notation in_class := (everybody is_agent).
Let Query := self_stabilising_lemmas_query Lemmas.
Definition settled c := localised agent_output n position c /\ silent n meet c.

(** * One meeting *)

Lemma in_both_roles (P : agent * agent -> Prop) d s t : (forall part, P (in_role part (meet_at d) s t)) ->
  P (meet_at d s t) /\ P (snd (meet_at d t s), fst (meet_at d t s)).
Proof. intros Both. split; [apply (Both Initiates)|]. specialize (Both Responds). simpl in Both. now destruct (meet_at d t s). Qed.

Lemma on_the_line part d i j : i <= j <= most -> in_role part (meet_at d) (Buffering i) (Buffering j) =
  if red + red <=? i then (fresh, fresh) else (Buffering (S i), Buffering (S i)).
Proof.
  intros. destruct (self_stabilising_lemmas_buffer Lemmas log_n red deadline d part i (Buffering j)); simpl; auto; try lia.
  destruct (Nat.leb_spec (red + red) i); intuition lia.
Qed.

Lemma off_the_line part d i s : i <= most -> is_agent s -> phase s <= 2 ->
  in_role part (meet_at d) (Buffering i) s = if i <=? red then reset else (fresh, s).
Proof.
  intros Hi Class ?. pose proof (self_stabilising_lemmas_buffer Lemmas log_n red deadline d part i s Class Hi Allowed).
  destruct s, (Nat.leb_spec i red); simpl in *; intuition lia.
Qed.

Lemma while_waiting part d s t : is_agent s -> is_agent t -> phase s <= 1 -> phase t <= 2 -> let after := in_role part (meet_at d) s t in
  after = reset \/ advances deadline s (fst after) /\ advances deadline t (snd after).
Proof.
  intros. pose proof (self_stabilising_lemmas_waiting Lemmas log_n red deadline d part s t) as Waiting.
  fold after in Waiting. destruct after. auto.
Qed.

Lemma phases s : phase s <= 2 \/ exists i, s = Buffering i.
Proof. destruct s as [| |? ? []]; simpl; eauto. Qed.

Lemma class_closed : closed n meet in_class.
Proof.
  set (good (after : agent * agent) := is_agent (fst after) /\ is_agent (snd after)). pose proof Allowed as Bounds. unfold are_parameters in Bounds.
  assert (Reset : good reset) by (split; simpl; lia).
  assert (Ordered : forall d s t, is_agent s -> is_agent t -> phase s <= 1 /\ phase t <= 2 \/ (exists i, s = Buffering i /\ (phase t <= 2 \/ exists j, t = Buffering j /\ i <= j)) ->
    good (meet_at d s t) /\ good (meet_at d t s)).
  { intros d s t Hs Ht Order. destruct (in_both_roles good d s t); [|unfold good in *; tauto]. intros part.
    destruct Order as [(? & ?)|(i & -> & [|(j & -> & ?)])].
    - destruct (while_waiting part d s t) as [->|]; auto. unfold good, advances in *; tauto.
    - rewrite off_the_line; auto. destruct (_ <=? _); auto. split; auto. simpl; lia.
    - rewrite on_the_line; auto. destruct (Nat.leb_spec (red + red) i); split; simpl; lia. }
  intros c i j Class (Hi%Class & Hj%Class & _). enough (good (meet i j (c i) (c j))) as [] by now apply everybody_step.
  pose proof (Ordered (measure (position i) (position j)) _ _ Hi Hj) as Forward. pose proof (Ordered (measure (position i) (position j)) _ _ Hj Hi) as Backward.
  destruct (phases (c i)) as [|(a & ?)], (phases (c j)) as [|(b & ?)]; [|apply Backward; eauto|apply Forward; eauto|].
  - destruct (le_lt_dec (phase (c i)) 1); [tauto|]. destruct (le_lt_dec (phase (c j)) 1); [tauto|].
    destruct (self_stabilising_lemmas_comparing Lemmas log_n red deadline (measure (position i) (position j)) (c i) (c j)) as [->|(-> & _)]; auto; now try lia.
  - destruct (le_lt_dec a b); [apply Forward|apply Backward]; eauto 8 with arith.
Qed.

Lemma settled_if_idle c : in_class c -> everybody (fun s => phase s = 2) c -> silent n meet c -> settled c.
Proof.
  intros Class Green Silent. assert (Shown : forall a, a < n -> is_shown (label_in (localiser_in (c a))) (agent_output (c a))) by (intros; now apply Lemmas, Class).
  repeat split; auto.
  - apply right_if_apart with (fun s => label_in (localiser_in s)); auto; [split; auto; intros ?; now apply class_label, inner_class, Class|].
    intros a b first second Pair First Second. pose proof Pair as (Ha & Hb & _).
    destruct (self_stabilising_lemmas_comparing Lemmas log_n red deadline (measure (position a) (position b)) (c a) (c b)) as [Reset|(_ & Apart)]; auto.
    + rewrite Silent in Reset; auto. injection Reset as Reset _. now rewrite Reset in First.
    + now rewrite First, Second in Apart.
  - intros a Ha. rewrite (shown_none _ _ (Shown a Ha)). specialize (Green a Ha). now destruct (c a) as [| |? ? []].
Qed.

(** * The schedule *)

Notation "I ~> P" := (leads_to n meet (fun c => in_class c /\ I c) P) (at level 70).

Lemma through Q I P : I ~> Q -> Q ~> P -> I ~> P.
Proof. intros. eapply leads_through; [apply leads_keeping; eauto using class_closed|auto]. Qed.

Lemma by_rank rank bound (I P : _ -> Prop) : (forall s, rank s <= bound) ->
  (forall c, in_class c -> I c -> P c \/ exists i j, is_pair n i j /\ (P (step c i j) \/ I (step c i j) /\
    rank (fst (meet i j (c i) (c j))) < rank (c i) /\ rank (snd (meet i j (c i) (c j))) <= rank (c j))) -> I ~> P.
Proof.
  intros ? Progress. apply leads_by_rank with rank bound; auto. intros c (Class & Hc).
  destruct (Progress c Class Hc) as [|(i & j & Pair & ?)]; auto. pose proof (class_closed c i j Class Pair). right; exists i, j; tauto.
Qed.

Lemma somebody_else a : a < n -> exists b, is_pair n a b.
Proof. intros; exists (if a =? 0 then 1 else 0). unfold is_pair; destruct (Nat.eqb_spec a 0); lia. Qed.

Definition has_red (c : nat -> agent) := exists a i, a < n /\ c a = Buffering i /\ i <= red.
Definition from_stage first := everybody (fun s => exists i, s = Buffering i /\ first <= i).

Lemma reset_red c i j : is_pair n i j -> meet i j (c i) (c j) = reset -> has_red (step c i j).
Proof. intros (? & _) Reset. exists i, 1. rewrite step_initiator, Reset. repeat split; auto. apply Allowed. Qed.

(* At most so many of its own meetings pass before the agent is green, or resets. *)
Definition patience s := match phase s with
  | 0 => deadline + max 1 (deadline - waited_by s) | 1 => max 1 (deadline - waited_by s) | 2 => 0 | _ => 2 * deadline + 2 end.

Lemma less_patience s t : advances deadline s t -> patience t <= patience s /\ (phase s <= 1 -> patience t < patience s).
Proof. pose proof Allowed. unfold are_parameters, advances, patience in *. destruct (phase s) as [|[|[|]]], (phase t) as [|[|[|]]]; lia. Qed.

Lemma get_a_red_agent : (fun _ => True) ~> (fun c => settled c \/ has_red c \/ from_stage 0 c).
Proof.
  apply by_rank with patience (2 * deadline + 2); [intros s; unfold patience; destruct (phase s) as [|[|[|]]]; lia|]. intros c Class _.
  destruct (all_or_some n (fun a => exists i, c a = Buffering i /\ 0 <= i)) as [|(b & Hb & Outside)]; [now left; right; right|].
  assert (phase (c b) <= 2) by (destruct (phases (c b)) as [|(? & ?)]; auto; destruct Outside; eauto with arith).
  destruct (all_or_some n (fun a => phase (c a) <= 2)) as [Out|(a & Ha & Inside)].
  - destruct (all_or_some n (fun a => phase (c a) = 2)) as [Green|(a & Ha & ?)].
    + destruct (classic (exists i j, is_pair n i j /\ meet i j (c i) (c j) = reset)) as [(i & j & ? & ?)|Never]; [right; exists i, j; auto 6 using reset_red|].
      left; left. apply settled_if_idle; auto. intros i j Pair. pose proof Pair as (? & ? & _).
      destruct (self_stabilising_lemmas_comparing Lemmas log_n red deadline (measure (position i) (position j)) (c i) (c j)) as [|(? & _)]; auto.
      destruct Never; eauto.
    + destruct (somebody_else a Ha) as (j & Pair). pose proof Pair as (_ & Hj & _). pose proof (Out a Ha). right; exists a, j; split; auto.
      destruct (while_waiting Initiates (measure (position a) (position j)) (c a) (c j)) as [|(Own%less_patience & Other%less_patience)];
        auto using reset_red; [lia|]. right. simpl in *. intuition lia.
  - destruct (phases (c a)) as [|(i & Stage)]; [tauto|]. destruct (le_lt_dec i red) as [|White%Nat.leb_gt]; [left; right; left; exists a, i; auto|].
    right; exists a, b. split; [repeat split; auto; now intros ->|right]. pose proof (Class a Ha) as Fits. rewrite Stage in *.
    rewrite (off_the_line Initiates _ i (c b) Fits (Class b Hb) ltac:(auto) : meet_at _ _ _ = _), White. pose proof Allowed as (? & ? & _).
    repeat split; auto. unfold patience. cbn [fst fresh phase waited_by]. lia.
Qed.

Lemma fill_the_buffer : has_red ~> from_stage 0.
Proof.
  apply by_rank with (fun s => 3 - phase s) 3; [lia|]. intros c Class (a & i & Ha & Stage & Red%Nat.leb_le).
  destruct (all_or_some n (fun a => exists i, c a = Buffering i /\ 0 <= i)) as [|(b & Hb & Outside)]; [now left|right].
  assert (Phase : phase (c b) <= 2) by (destruct (phases (c b)) as [|(? & ?)]; auto; destruct Outside; eauto with arith).
  assert (Pair : is_pair n b a) by (repeat split; auto; intros ->; destruct Outside; eauto with arith).
  assert (Reset : meet b a (c b) (c a) = reset).
  { pose proof (Class a Ha) as Fits. rewrite Stage in *. pose proof (off_the_line Responds (measure (position b) (position a)) i _ Fits (Class b Hb) Phase) as After.
    rewrite Red in After. simpl in After. destruct (meet_at _ _ _). now injection After as -> ->. }
  exists b, a. split; auto. right. split; [now apply reset_red|]. rewrite Reset. cbn [fst snd reset phase]. lia.
Qed.

Lemma next_stage first : first < red + red -> from_stage first ~> from_stage (S first).
Proof.
  intros Early%Nat.leb_gt. apply by_rank with (fun s => match s with Buffering i => S first - i | _ => 0 end) (S first); [intros []; lia|]. intros c Class From.
  destruct (all_or_some n (fun a => exists i, c a = Buffering i /\ S first <= i)) as [|(a & Ha & Behind)]; [now left|right].
  destruct (somebody_else a Ha) as (b & Pair). pose proof Pair as (_ & Hb & _). destruct (From a Ha) as (i & Own & ?), (From b Hb) as (j & Other & ?).
  assert (i = first) as -> by (apply NNPP; intros ?; apply Behind; exists i; split; auto; lia). specialize (Class b Hb). rewrite Other in Class.
  assert (After : meet a b (c a) (c b) = (Buffering (S first), Buffering (S first))).
  { rewrite Own, Other. pose proof (on_the_line Initiates (measure (position a) (position b)) first j) as Line. rewrite Early in Line. auto. }
  exists a, b. split; auto. right. split; [apply everybody_step; auto|]; rewrite After, ?Own; cbn [fst snd]; eauto. lia.
Qed.

Lemma reach_the_end first : first <= red + red -> from_stage 0 ~> from_stage first.
Proof. induction first; intros; [now apply leads_at_once|]. eapply through; [apply IHfirst; lia|now apply next_stage]. Qed.

Lemma leave_the_buffer : from_stage (red + red) ~> everybody (eq fresh).
Proof.
  set (leaving s := fresh = s \/ exists i, s = Buffering i /\ red + red <= i). assert (Pair : is_pair n 0 1) by (unfold is_pair; lia).
  apply through with (fun c => c 0 = fresh /\ everybody leaving c).
  - apply leads_in_one. intros c (Class & Last). exists 0, 1. split; auto.
    destruct (Last 0) as (i & First & Late%Nat.leb_le), (Last 1) as (j & Second & Later%Nat.leb_le); try lia.
    pose proof (Class 0 ltac:(lia)) as Hi. pose proof (Class 1 ltac:(lia)) as Hj.
    assert (After : meet 0 1 (c 0) (c 1) = (fresh, fresh)).
    { rewrite First, Second in *. set (d := measure _ _). destruct (Nat.le_ge_cases i j).
      - now rewrite (on_the_line Initiates d i j ltac:(auto) : meet_at _ _ _ = _), Late.
      - pose proof (on_the_line Responds d j i ltac:(auto)) as Line. rewrite Later in Line. simpl in Line. destruct (meet_at _ _ _). congruence. }
    split; [now rewrite step_initiator, After|]. apply everybody_step; [intros a ?; right; auto|..]; rewrite After; now left.
  - apply by_rank with phase 3; [intros s; destruct (phases s) as [|(? & ->)]; auto|]. intros c Class (Out & Leaving).
    destruct (all_or_some n (fun a => fresh = c a)) as [|(a & Ha & ?)]; [now left|right]. destruct (Leaving a Ha) as [|(i & Stage & ?)]; [tauto|].
    assert (Follows : is_pair n a 0) by (repeat split; try lia; intros ->; congruence).
    assert (After : meet a 0 (c a) (c 0) = (fresh, fresh)).
    { pose proof (Class a Ha) as Fits. pose proof (Class 0 ltac:(lia)) as Fresh. rewrite Stage, Out in *.
      rewrite (off_the_line Initiates _ i fresh Fits Fresh (Nat.le_0_l _) : meet_at _ _ _ = _). destruct (Nat.leb_spec i red); auto. unfold are_parameters in *; lia. }
    exists a, 0. split; auto. right. rewrite (step_responder n), After, Stage by auto. repeat split; simpl; try lia.
    apply everybody_step; auto; rewrite After; now left.
Qed.

Definition led (others : agent -> Prop) (c : nat -> agent) := c 1 = leads /\ forall a, a < n -> a <> 1 -> others (c a).
Definition follows s := exists side, s = Localising side 0 (Blue nil).

Lemma elect : everybody (eq fresh) ~> led (fun s => phase s = 0).
Proof.
  assert (Pair : is_pair n 1 0) by (unfold is_pair; lia). pose proof Allowed as (Some & _).
  set (tossing toss (c : nat -> agent) := c 1 = Electing Tails toss toss /\ c 0 = Electing Heads 1 toss /\ forall a, 2 <= a < n -> c a = fresh).
  assert (Toss : forall toss c, 1 <= toss <= log_n -> tossing toss c -> if log_n <=? toss then led (fun s => phase s = 0) (step c 1 0) else tossing (S toss) (step c 1 0)).
  { intros toss c (Low & High) (Reader & Read & Rest).
    pose proof (self_stabilising_lemmas_electing Lemmas log_n red deadline (measure (position 1) (position 0)) toss Allowed Low High) as After.
    unfold led, tossing, Statements.step. rewrite Reader, Read. destruct (meet_at _ _ _) as [reader ?], After as (-> & Last & Earlier), (Nat.leb_spec log_n toss).
    - split; [auto|]. intros [|[|a]] ? ?; simpl; rewrite ?Rest; auto; lia.
    - repeat split; [apply Earlier; lia|]. intros [|[|a]] ?; simpl; auto; lia. }
  apply through with (tossing log_n); [|apply leads_in_one; intros c (_ & Last%Toss); rewrite ?Nat.leb_refl in Last; eauto].
  enough (Tosses : forall toss, 1 <= toss -> toss <= log_n -> everybody (eq fresh) ~> tossing toss) by auto.
  induction 1 as [|toss ? Earlier]; intros Short.
  - apply leads_in_one. intros c (_ & Fresh). exists 0, 1. split; [now apply is_pair_swap|]. unfold tossing, Statements.step.
    rewrite <- (Fresh 0), <- (Fresh 1), (self_stabilising_lemmas_pairing Lemmas) by (auto; lia). repeat split.
    intros [|[|a]] ?; try lia. symmetry; apply Fresh; lia.
  - eapply through; [apply Earlier; lia|]. apply leads_in_one. intros c (_ & Next%Toss); [|lia].
    apply Nat.leb_gt in Short. rewrite Short in Next. eauto.
Qed.

Lemma follow : led (fun s => phase s = 0) ~> led follows.
Proof.
  apply through with (led (fun s => phase s = 0 \/ follows s)); [apply leads_at_once; intros c (_ & ? & ?); split; auto|].
  apply by_rank with (fun s => 1 - phase s) 1; [lia|]. intros c Class (Leads & Others).
  destruct (all_or_some n (fun a => a <> 1 -> follows (c a))) as [|(a & Ha & (? & ?)%imply_to_and)]; [left; split; auto|right].
  destruct (Others a) as [Phase|]; auto; [|tauto]. specialize (Class a Ha). destruct (c a) as [|side toss waited|? ? []] eqn:Elects; try discriminate.
  assert (Pair : is_pair n a 1) by (unfold is_pair; lia).
  assert (After : meet a 1 (c a) (c 1) = (Localising side 0 (Blue nil), leads)) by (rewrite Elects, Leads; now apply Lemmas).
  exists a, 1. split; auto. right. unfold led. rewrite (step_responder n), After, Elects by auto. repeat split; simpl; try lia.
  intros b ? ?. destruct (Nat.eq_dec b a) as [->|]; [rewrite step_initiator, After; right; now exists side|rewrite step_other; auto].
Qed.

(* A blue agent has waited no more meetings than it has contacts, so it is short of the deadline. *)
Definition is_prompt s := exists side waited inner, s = Localising side waited inner /\
  match inner with Blue contacts => waited <= length contacts | _ => True end.
Definition clean c := everybody is_prompt c /\ invariant n position (fun a => localiser_in (c a)).

Lemma begins_clean c : led follows c -> clean c.
Proof.
  intros (Leads & Follow). split.
  - intros a Ha. destruct (Nat.eq_dec a 1) as [->|]; [rewrite Leads|destruct (Follow a) as (side & ->); auto]; repeat eexists; simpl; auto.
  - apply at_the_start with 1; auto; [now rewrite Leads|]. intros a ? ?. now destruct (Follow a) as (? & ->).
Qed.

Lemma localise : clean ~> settled.
Proof.
  apply by_rank with (fun s => S k - level (localiser_in s)) (S k); [lia|]. intros c Class (Prompt & units & place & Sound).
  destruct (all_or_some n (fun a => is_green (localiser_in (c a)))) as [Green|(b & Hb & Blue)]; [left|right].
  - apply settled_if_idle; auto; [intros a ?%Green; now destruct (c a) as [| |? ? []]|]. intros i j (Hi & Hj & _).
    destruct (green_fits _ _ _ _ _ Sound i Hi (Green i Hi)) as (Own & First), (green_fits _ _ _ _ _ Sound j Hj (Green j Hj)) as (Other & Second).
    pose proof (Class i Hi) as Fits. pose proof (Class j Hj) as FitsToo.
    destruct (Prompt i Hi) as (? & ? & ? & Ci & _), (Prompt j Hj) as (? & ? & ? & Cj & _). rewrite Ci, Cj in *. simpl in *.
    apply (self_stabilising_lemmas_agreeing Lemmas) with (units := units); try tauto; [apply Sound|]. now rewrite First, Second, (isometry _ _ _ _ _ Sound).
  - destruct (Prompt b Hb) as (side & waited & [| |contacts] & Own & Waited); rewrite Own in Blue; try now destruct Blue. clear Blue.
    assert (Blue : localiser_in (c b) = Blue contacts) by now rewrite Own. destruct (blue_fits _ _ _ _ _ Sound b _ Hb Blue) as (Few & _).
    destruct (some_useful _ _ _ _ _ Sound b _ Hb Blue) as (g & Hg & Green & Useful).
    pose proof (lesson n position Query Positions _ _ _ Sound b g _ Hb Hg Blue Green) as Lesson.
    assert (Pair : is_pair n b g) by (repeat split; auto; intros <-; now rewrite Blue in Green). exists b, g. split; auto. right.
    destruct (Prompt g Hg) as (other_side & other_waited & teacher & Other & _). specialize (Class g Hg). cbv beta in Lesson. rewrite Other in Class, Useful, Lesson.
    pose proof (self_stabilising_lemmas_localising Lemmas _ _ _ _ _ _ _ _ side waited other_side _ Lesson Useful Waited (proj2 Class) Allowed) as After.
    cbn [localiser_in] in After. rewrite <- Own, <- Other in After. unfold distance in After.
    destruct (meet_at _ (c b) (c g)) as [[| |? new_waited learner] [| |? ? after]] eqn:Result; try tauto. destruct After as (Learns & Counted).
    destruct (learns_level _ _ _ _ _ _ _ Learns Few) as (Label & ? & _ & Raised). specialize (Raised Useful). split; [split|].
    + apply everybody_step; auto; rewrite Result; repeat eexists; auto. rewrite Other in Green. now destruct after, teacher.
    + apply (learning_keeps_it _ _ _ _ _ Sound _ b g contacts); auto; [|intros; now rewrite step_other].
      now rewrite step_initiator, (step_responder n), Result, Other.
    + rewrite Own, Other. cbn [fst snd localiser_in]. change (level (Lemmas.Blue contacts)) with (length contacts). lia.
Qed.

Lemma from_anywhere : leads_to n meet in_class settled.
Proof.
  assert (Round : from_stage 0 ~> settled).
  { eapply through; [now apply reach_the_end|]. eapply through; [apply leave_the_buffer|]. eapply through; [apply elect|].
    eapply through; [apply follow|]. eapply through; [|apply localise]. apply leads_at_once. intros c (_ & ?). now apply begins_clean. }
  apply leads_through with (fun c => in_class c /\ True); [now apply leads_at_once|]. eapply through; [apply get_a_red_agent|].
  apply leads_through with (fun c => settled c \/ (in_class c /\ has_red c) \/ (in_class c /\ from_stage 0 c)); [apply leads_at_once; tauto|].
  repeat apply leads_either; auto using leads_at_once. eapply through; [apply fill_the_buffer|auto].
Qed.
End SelfStabilising.

Theorem self_stabilising_stabilises_by_self_stabilising_lemmas {Code : code} : self_stabilising_lemmas -> self_stabilising_stabilises.
Proof.
  intros Lemmas n position log_n red deadline c two Positions ? Class. assert (are_parameters log_n red deadline) by (unfold are_parameters; lia).
  apply surely with (everybody n is_agent); auto using class_closed. now apply from_anywhere.
Qed.
