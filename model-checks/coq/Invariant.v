(* The invariant of a population with one leader, and why a meeting that goes as `learns` says keeps it.
   Nothing here depends on the transition function, so it serves `leader`, `greenish` and `self-stabilising` alike. *)
From SPP Require Export Labels Schedules.

Section Invariant.
Context {Code : code}.
Implicit Types (units : list rational) (place : nat -> point) (c : nat -> localiser) (contacts : list contact).

Definition level s := match s with Blue contacts => length contacts | _ => S k end.
Definition is_green s := match s with Blue _ => False | _ => True end.
Definition is_leader s := match s with Leader _ => True | _ => False end.

Lemma places_map contacts : places contacts = map (fun '(Contact label _) => stored label : point) contacts.
Proof. induction contacts as [|[]]; simpl; now f_equal. Qed.

Lemma places_length contacts : length (places contacts) = length contacts.
Proof. now rewrite places_map, map_length. Qed.

Lemma green_label units s : is_green_in units s -> exists label, label_in s = Some label /\ in_frame units label /\ place_of s = stored label.
Proof. destruct s; simpl; intros; [exists nil; now destruct units|eauto|tauto]. Qed.

Lemma class_label s label : is_localiser s -> label_in s = Some label -> is_label label.
Proof. destruct s; intros Class [= <-]; [now split|exact Class]. Qed.

Lemma inner_class s : is_agent s -> is_localiser (localiser_in s).
Proof. destruct s; simpl; tauto. Qed.

Lemma green_flat units s : is_green_in units s -> flat (length units) (place_of s).
Proof. intros (label & _ & ? & ->)%green_label. now apply in_frame_flat. Qed.

Lemma is_news_iff units contacts teacher : is_frame units -> is_news units contacts teacher <-> free (place_of teacher :: places contacts).
Proof. intros. unfold is_news. rewrite independent_iff; auto. split; apply free_permuted; [symmetry|]; apply Permutation_cons_append. Qed.

Lemma always_beside contacts x : beside contacts x.
Proof. unfold beside. destruct (places contacts); auto. now apply below_iff. Qed.

(* A blue agent that stays blue has at least its old contacts, and one more if the meeting was useful. *)
Lemma stays_blue units x contacts teacher d now after : learns units x contacts teacher d (Blue now, after) ->
  after = teacher /\ length now <= k /\
  (now = contacts /\ ~ is_useful units contacts teacher \/
   is_news units contacts teacher /\ exists label, label_in teacher = Some label /\ Permutation now (Contact label d :: contacts)).
Proof.
  intros (-> & (New & Old) & ?%no_longer_iff & Leading). repeat split; auto. destruct (classic (is_news units contacts teacher)) as [News|Stale].
  - right. specialize (New News). destruct (label_in teacher); [eauto using inserted_permutes|tauto].
  - left. rewrite (Old Stale) in *. unfold is_useful. destruct teacher; tauto.
Qed.

Lemma learns_level units x contacts teacher d learner after : learns units x contacts teacher d (learner, after) -> length contacts <= k ->
  label_in after = label_in teacher /\ level after = level teacher /\ length contacts <= level learner /\
  (is_useful units contacts teacher -> length contacts < level learner).
Proof.
  destruct learner; [intros []| |].
  - intros (_ & Opens) ?. destruct (classic (after = teacher)) as [->|((-> & ->) & _)%Opens]; simpl; auto with arith.
  - intros (-> & _ & [(-> & ?)|(_ & ? & _ & Length%Permutation_length)])%stays_blue _; simpl in *; intuition lia.
Qed.

Variables (n : nat) (position : nat -> list rational).
Hypotheses (Query : query) (Positions : are_vectors n position).
Definition distance a b := measure (position a) (position b).

Lemma distance_is a b : a < n -> b < n -> apart nil (entry (position a)) (entry (position b)) = distance a b.
Proof. intros. unfold distance. rewrite Query by (apply is_vector_iff; auto). apply sum_ext; intros; simpl; unfold square; ring. Qed.

Lemma distance_swap a b : a < n -> b < n -> distance a b = distance b a.
Proof. intros. apply real_of_injective. rewrite <- !distance_is; auto using apart_swap. Qed.

(* All that agent a holds is true, where `place` gives each agent's position in the leader's frame. *)
Definition fits units place a s := match s with
  | Blue contacts => length contacts <= k /\ free (places contacts) /\ forall label d, In (Contact label d) contacts ->
      in_frame units label /\ exists g, g < n /\ stored label = place g /\ d = distance a g
  | _ => is_green_in units s /\ place_of s = place a
  end.

Record sound units place c : Prop := {
  has_frame : is_frame units;
  isometry : forall a b, a < n -> b < n -> apart units (place a) (place b) = distance a b;
  in_space : forall a, flat k (place a);
  all_fit : forall a, a < n -> fits units place a (c a);
  one_leader : exists leader, leader < n /\ c leader = Leader (length units) /\ forall a, a < n -> is_leader (c a) -> a = leader;
  (* The green agents span all open axes. *)
  has_basis : exists basis, free basis /\ length basis = S (length units) /\
    forall p, In p basis -> exists g, g < n /\ is_green (c g) /\ p = place g }.

Definition invariant c := exists units place, sound units place c.

Lemma at_the_start c leader : leader < n -> c leader = Leader 0 -> (forall a, a < n -> a <> leader -> c a = Blue nil) -> invariant c.
Proof.
  intros Hl Leads Follows. set (place a i := if i <? k then (entry (position a) i - entry (position leader) i)%R else 0%R).
  assert (Origin : stored nil = place leader) by (extensionality i; unfold place; simpl; destruct (_ <? _); lra).
  exists nil, place. split.
  - apply no_axes.
  - intros. rewrite <- distance_is; auto. apply sum_ext; intros i Hi%Nat.ltb_lt. unfold place. rewrite Hi. ring.
  - intros a i Hi%Nat.ltb_ge. unfold place. now rewrite Hi.
  - intros a ?. destruct (Nat.eq_dec a leader) as [->|]; [now rewrite Leads|rewrite Follows; simpl; intuition lia].
  - exists leader; repeat split; auto. intros a ?. destruct (Nat.eq_dec a leader); auto. now rewrite Follows.
  - exists (place leader :: nil). repeat split; [intros (? & _); lra|]. intros p [<-|[]]. exists leader. now rewrite Leads.
Qed.

Section Sound.
Variables (units : list rational) (place : nat -> point) (c : nat -> localiser).
Hypothesis Sound : sound units place c.

Lemma green_fits g : g < n -> is_green (c g) -> is_green_in units (c g) /\ place_of (c g) = place g.
Proof. intros Fits%(all_fit _ _ _ Sound). now destruct (c g). Qed.

Lemma blue_fits b contacts : b < n -> c b = Blue contacts -> fits units place b (Blue contacts).
Proof. intros ? <-. now apply Sound. Qed.

Lemma green_iff a : a < n -> level (c a) <= S k /\ (is_green (c a) <-> level (c a) = S k).
Proof. intros Fits%(all_fit _ _ _ Sound). destruct (c a); simpl in *; intuition lia. Qed.

Lemma true_contacts b contacts : b < n -> c b = Blue contacts -> are_in_frame units contacts /\ are_true units contacts (place b).
Proof.
  intros Hb Blue. destruct (blue_fits b contacts Hb Blue) as (? & ? & True). repeat split.
  - now apply no_longer_iff.
  - apply each_iff. now intros [label d] (? & _)%True.
  - apply each_iff; auto using always_beside.
  - apply always_beside.
  - apply each_iff. intros [label d] (_ & g & ? & -> & ->)%True. now rewrite (isometry _ _ _ Sound), distance_swap.
  - apply independent_iff; auto. apply Sound.
Qed.

Lemma lesson b g contacts : b < n -> g < n -> c b = Blue contacts -> is_green (c g) -> is_lesson units (place b) contacts (c g) (distance b g).
Proof.
  intros Hb Hg Blue Green. destruct (true_contacts b contacts Hb Blue), (green_fits g Hg Green) as (? & Place).
  unfold is_lesson. rewrite Place, (isometry _ _ _ Sound), (distance_swap g); auto 10 using always_beside, (has_frame _ _ _ Sound).
Qed.

Lemma in_the_class a : a < n -> is_localiser (c a).
Proof.
  intros Fits%(all_fit _ _ _ Sound). pose proof (has_frame _ _ _ Sound) as Frame. destruct (c a); cbn [fits is_localiser is_green_in] in *.
  - apply up_to_iff. apply frame_short in Frame. lia.
  - now apply in_frame_is_label with units.
  - destruct Fits as (? & _ & True). split; [now apply no_longer_iff|]. apply each_iff. intros [label d] (? & _)%True. eauto using in_frame_is_label.
Qed.

Lemma labels_apart a b first second : a < n -> b < n -> label_in (c a) = Some first -> label_in (c b) = Some second ->
  squared_distance (plain first) (plain second) = distance a b.
Proof.
  assert (True : forall g label, g < n -> label_in (c g) = Some label -> in_frame units label /\ stored label = place g).
  { intros g label Hg Label. destruct (green_fits g Hg) as ((own & ? & ? & ?)%green_label & ?); [now destruct (c g)|].
    replace label with own by congruence. split; congruence. }
  intros Ha Hb (? & First)%True (? & Second)%True; auto. rewrite (plain_distance units), First, Second; auto; now apply Sound.
Qed.

Lemma true_label a label : is_label_of units label (place a) -> fits units place a (Green label).
Proof.
  intros (Frame & Same). split; auto. rewrite below_iff in Same. extensionality i. destruct (le_lt_dec k i); [|now apply Same].
  rewrite (in_space _ _ _ Sound); auto. apply (in_frame_flat _ _ Frame). pose proof (frame_short _ (has_frame _ _ _ Sound)). lia.
Qed.

(* Blue agents may come to hold anything that is true. *)
Lemma still_sound c' : (forall a, a < n -> c' a = c a \/ ~ is_green (c a) /\ ~ is_leader (c' a) /\ fits units place a (c' a)) ->
  sound units place c'.
Proof.
  intros Change. assert (Green : forall g, g < n -> is_green (c g) -> c' g = c g) by (intros g [|]%Change; tauto).
  destruct Sound as [? ? ? Fit (leader & ? & Leads & Only) (basis & ? & ? & Basis)]. split; auto.
  - intros a Ha. destruct (Change a Ha) as [->|]; intuition.
  - exists leader. rewrite Green; auto; [|now rewrite Leads]. repeat split; auto. intros a Ha. destruct (Change a Ha) as [->|]; intuition.
  - exists basis; repeat split; auto. intros p (g & ? & ? & ?)%Basis. exists g. now rewrite Green.
Qed.

Lemma with_new_axis c' b g label : b < n -> g < n -> ~ is_green (c b) -> is_leader (c g) -> opens_axis units label (place b) ->
  c' b = Green label -> c' g = Leader (S (length units)) -> (forall a, a < n -> a <> b -> a <> g -> c' a = c a) -> invariant c'.
Proof.
  intros Hb Hg Blue Leads Opens Opener Counts Others. pose proof Sound as [Frame Isometry Space Fit (leader & _ & _ & Only) (basis & ? & ? & Basis)].
  destruct (change_of_frame units label (place b)) as (move & Keeps & Hits & Stays & ?); auto.
  destruct (wider_frame units label (place b)) as (? & ? & Wider); auto.
  assert (Length : length (units_of label) = S (length units)) by (rewrite units_of_length; now apply (opened units label (place b))).
  assert (Flat : forall a, a < n -> is_green (c a) -> flat (length units) (place a)).
  { intros a ? ?. destruct (green_fits a) as (? & <-); auto using green_flat. }
  assert (NoOther : forall a, a < n -> is_leader (c a) -> a = g) by (intros a ? ?; now rewrite (Only a), (Only g)).
  exists (units_of label), (fun a => move (place a)). split; auto.
  - intros. rewrite Keeps; auto.
  - intros a Ha. specialize (Fit a Ha). specialize (Flat a Ha). specialize (NoOther a Ha).
    destruct (Nat.eq_dec a b) as [->|]; [now rewrite Opener|]. destruct (Nat.eq_dec a g) as [->|].
    + rewrite Counts. destruct (c g); try easy. simpl in *. rewrite Stays; intuition.
    + rewrite Others; auto. destruct (c a); simpl in *; [tauto|rewrite Stays; intuition|].
      destruct Fit as (? & ? & True). do 2 (split; auto). intros held d (Old & other & ? & Place & ?)%True. split; auto.
      exists other. rewrite <- Place, Stays; auto using in_frame_flat.
  - exists g. rewrite Length. repeat split; auto. intros a ?. destruct (Nat.eq_dec a b) as [->|]; [now rewrite Opener|].
    destruct (Nat.eq_dec a g); auto. rewrite Others; auto.
  - exists (stored label :: basis). repeat split; auto; [|simpl; lia|].
    + apply (outside_the_open_axes units label (place b)); auto. intros p (a & ? & ? & ->)%Basis; auto.
    + intros p [<-|(a & ? & ? & ->)%Basis]; [exists b; now rewrite Opener|]. exists a. rewrite Stays; auto. repeat split; auto.
      destruct (Nat.eq_dec a g) as [->|]; [now rewrite Counts|]. rewrite Others; auto. now intros ->.
Qed.

Theorem learning_keeps_it c' b g contacts : b < n -> g < n -> c b = Blue contacts -> is_green (c g) ->
  learns units (place b) contacts (c g) (distance b g) (c' b, c' g) -> (forall a, a < n -> a <> b -> a <> g -> c' a = c a) -> invariant c'.
Proof.
  intros Hb Hg Blue Green Learns Others.
  assert (Alone : c' g = c g -> ~ is_leader (c' b) -> fits units place b (c' b) -> invariant c').
  { intros. exists units, place. apply still_sound. intros a ?. destruct (Nat.eq_dec a b) as [->|]; [rewrite Blue; auto|].
    destruct (Nat.eq_dec a g) as [->|]; auto. }
  destruct (c' b) as [|label|now] eqn:Learner; [easy| |].
  - destruct Learns as (Same & Opens), (classic (c' g = c g)) as [|((Leads & ?) & ?)%Opens]; [auto using true_label|].
    apply (with_new_axis c' b g label); auto; [now rewrite Blue|now rewrite Leads].
  - pose proof (blue_fits b contacts Hb Blue) as Fits. apply stays_blue in Learns as (? & ? & [(-> & _)|(News & label & Label & Now)]); auto.
    destruct (green_fits g Hg Green) as ((own & ? & ? & Stored)%green_label & Place). replace own with label in * by congruence.
    apply is_news_iff in News; [|apply Sound]. apply Alone; auto. split; [|split]; auto.
    + revert News. apply free_permuted. now rewrite Stored, !places_map, Now.
    + intros held d. rewrite Now. intros [[= <- <-]|]; [|now apply Fits]. split; auto. exists g; repeat split; congruence.
Qed.

Theorem some_useful b contacts : b < n -> c b = Blue contacts -> exists g, g < n /\ is_green (c g) /\ is_useful units contacts (c g).
Proof.
  intros Hb Blue. pose proof Sound as [Frame _ _ _ (leader & ? & Leads & _) (basis & Free & ? & Basis)].
  destruct (le_lt_dec (length contacts) (length units)).
  - destruct (classic (forall p, In p basis -> in_hull (places contacts) p)) as [All%(free_bounded _ _ Free)|Not]; [rewrite places_length in All; lia|].
    apply not_all_ex_not in Not as (p & ((g & Hg & Green & ->)%Basis & ?)%imply_to_and). exists g; repeat split; auto.
    right. apply is_news_iff; auto. destruct (green_fits g Hg Green) as (_ & ->). split; auto. now apply (blue_fits b).
  - exists leader. rewrite Leads. repeat split; auto. left. rewrite no_longer_iff. lia.
Qed.

Theorem most_useful b contacts : in_general_position n position -> b < n -> c b = Blue contacts ->
  exists known, length known <= k /\ forall g, g < n -> is_green (c g) -> ~ In g known -> is_useful units contacts (c g).
Proof.
  intros General Hb Blue. destruct (blue_fits b contacts Hb Blue) as (Few & Free%free_distinct & True).
  assert (exists known, places contacts = map place known /\ Forall (fun g => g < n) known) as (known & Places & Known).
  { clear - True. induction contacts as [|[label d] rest IH]; [now exists nil|]. destruct IH as (known & ? & ?); [auto with datatypes|].
    destruct (True label d) as (_ & g & ? & ? & _); [now left|]. exists (g :: known). split; [simpl; now f_equal|auto]. }
  rewrite <- places_length in Few. rewrite Places in Few, Free. rewrite map_length in Few. apply NoDup_map_inv in Free.
  exists known; split; auto. intros g Hg Green New. right. unfold is_news. destruct (green_fits g Hg Green) as (_ & ->).
  assert (TrulyFree : forall l, NoDup l -> Forall (fun g => g < n) l -> length l <= S k -> free (map (fun a => entry (position a)) l)).
  { induction l; intros Distinct All Short; simpl in *; auto. split; [apply General; auto; [now apply Forall_forall|lia]|].
    inversion Distinct; inversion All; auto with arith. }
  replace (_ ++ _) with (map place (known ++ g :: nil)) by now rewrite Places, map_app.
  assert (All : Forall (fun g => g < n) (known ++ g :: nil)) by (apply Forall_app; auto).
  apply (independent_isometric nil units (fun a => entry (position a)) place (fun g => g < n)) with (earlier := nil); auto.
  - intros. now rewrite distance_is, (isometry _ _ _ Sound).
  - apply independent_iff, TrulyFree; auto using no_axes; rewrite <- Permutation_cons_append; [now constructor|simpl; lia].
Qed.
End Sound.
End Invariant.
