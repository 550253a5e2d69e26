(* The prover writes this file from model-checks/prover/lemmas, where the definitions have their comments.
   Do not edit it: `cargo test --package spatial-pp-prover` writes it again. *)
Require Import List Qcanon Qreals Reals.

Definition rational := Qc.
Definition real_of (x : rational) : R := Q2R (this x).
Coercion real_of : rational >-> R.
Definition point := nat -> R.
Definition any_two (x y : R) := True.

Inductive role :=
| Initiates : role
| Responds : role.

Inductive carrier :=
| Reached : nat -> carrier
| Unreached : nat -> (list nat) -> carrier.

Inductive axis :=
| Axis : rational -> rational -> axis.

Inductive contact :=
| Contact : (list axis) -> rational -> contact.

Inductive localiser :=
| Leader : nat -> localiser
| Green : (list axis) -> localiser
| Blue : (list contact) -> localiser.

Inductive coin :=
| Neutral : coin
| Heads : coin
| Tails : coin.

Inductive agent :=
| Buffering : nat -> agent
| Electing : coin -> nat -> nat -> agent
| Localising : coin -> nat -> localiser -> agent.

Class code := {
  (* The dimension, or for the epidemic the number of contacts. *)
  k : nat;
  (* The largest value that a counter or a token can hold. *)
  most : nat;
  (* VectorProtocol::interact, from the positions of the initiator and the responder, and their labels. *)
  vector_meet : ((list rational) -> (list rational) -> (list rational) -> (list rational) -> (prod (list rational) (list rational)));
  (* Epidemic::interact. *)
  epidemic_meet : (carrier -> carrier -> (prod carrier carrier));
  (* Query::squared_distance between two positions. *)
  measure : ((list rational) -> (list rational) -> rational);
  (* Leader::interact or Greenish::interact, from the answer to the query and the two states. *)
  localiser_meet : (rational -> localiser -> localiser -> (prod localiser localiser));
  (* leader::State::label, as signed squares. *)
  localiser_output : (localiser -> (option (list rational)));
  (* leader::State::NEW_LEADER. *)
  new_leader : localiser;
  (* leader::State::new_follower. *)
  new_follower : localiser;
  (* SelfStabilising::interact, from log n, the number of red states, the deadline, the answer to the query and the two states. *)
  agent_meet : (nat -> nat -> nat -> rational -> agent -> agent -> (prod agent agent));
  (* self_stabilising::State::label, as signed squares. *)
  agent_output : (agent -> (option (list rational))) }.

Section OfTheCode.
Context {Code : code}.

Fixpoint sum (m : nat) (term : point) : R :=
  (match m with
   | O => 0%R
   | (S m) => ((sum m term) + (term m))%R
   end).

Fixpoint below (m : nat) (holds : (nat -> Prop)) : Prop :=
  (match m with
   | O => True
   | (S m) => ((below m holds) /\
     (holds m))
   end).

Fixpoint each {any : Type} (items : (list any)) (holds : (any -> Prop)) : Prop :=
  (match items with
   | nil => True
   | (cons item rest) => ((holds item) /\
     (each rest holds))
   end).

Fixpoint no_longer {any : Type} (items : (list any)) (bound : nat) : Prop :=
  (match items with
   | nil => True
   | (cons _ rest) => (match bound with
     | O => False
     | (S bound) => (no_longer rest bound)
     end)
   end).

Fixpoint up_to (number : nat) (bound : nat) : Prop :=
  (match number with
   | O => True
   | (S number) => (match bound with
     | O => False
     | (S bound) => (up_to number bound)
     end)
   end).

Fixpoint inserted {any : Type} (new : any) (before : (list any)) (after : (list any)) : Prop :=
  ((after = (cons new before)) \/
   (match (pair before after) with
     | (pair (cons old older) (cons now rest)) => ((now = old) /\
       (inserted new older rest))
     | _ => False
     end)).

Definition is_vector (numbers : (list rational)) : Prop :=
  ((no_longer numbers k) /\
   ((length numbers) = k)).

Fixpoint entry (numbers : (list rational)) (i : nat) : R :=
  (match numbers with
   | nil => 0%R
   | (cons x rest) => (match i with
     | O => x
     | (S i) => (entry rest i)
     end)
   end).

Definition square (x : R) : R :=
  (x * x)%R.

Definition in_role {any : Type} (part : role) (meet : (any -> any -> (prod any any))) (own : any) (other : any) : (prod any any) :=
  (match part with
   | Initiates => (meet own other)
   | Responds => (match (meet other own) with
     | (pair other own) => (pair own other)
     end)
   end).

(* along each axis, the initiator takes the larger of the two offsets, and the responder keeps its label *)
Definition offsets : Prop :=
  forall (p : (list rational)) (q : (list rational)) (u : (list rational)) (v : (list rational)),
  (is_vector p) ->
  (is_vector q) ->
  (is_vector u) ->
  (is_vector v) ->
  (match (vector_meet p q u v) with
   | (pair new_u new_v) => ((new_v = v) /\
     (is_vector new_u) /\
     (below k (fun (i : nat) => (((((entry u i) - (entry p i))%R < ((entry v i) - (entry q i))%R)%R ->
            (((entry new_u i) - (entry p i))%R = ((entry v i) - (entry q i))%R :> R)) /\
           (~ (((entry u i) - (entry p i))%R < ((entry v i) - (entry q i))%R)%R ->
            ((entry new_u i) = (entry u i) :> R))))))
   end).

Record vector_lemmas : Prop := {
  vector_lemmas_offsets : offsets }.

Fixpoint ascending (tokens : (list nat)) : Prop :=
  (match tokens with
   | nil => True
   | (cons token rest) => ((each rest (fun (later : nat) => (le (S token) later))) /\
     (ascending rest))
   end).

Definition is_carrier (state : carrier) : Prop :=
  (match state with
   | (Reached token) => (le token most)
   | (Unreached token met) => ((no_longer (cons token met) k) /\
     (each (cons token met) (fun (token : nat) => (le token most))) /\
     (ascending met))
   end).

(* a blue agent notes each green one once, and turns green on the k-th *)
Definition infection : Prop :=
  forall (part : role) (token : nat) (met : (list nat)) (contact : nat),
  (is_carrier (Unreached token met)) ->
  (is_carrier (Reached contact)) ->
  (match (in_role part epidemic_meet (Unreached token met) (Reached contact)) with
   | (pair learner teacher) => ((teacher = (Reached contact)) /\
     (is_carrier learner) /\
     (((each met (fun (known : nat) => (~ (known = contact)))) ->
        (match learner with
         | (Reached own) => ((own = token) /\
           ((S (length met)) = k))
         | (Unreached own now) => ((own = token) /\
           (inserted contact met now))
         end)) /\
       (~ (each met (fun (known : nat) => (~ (known = contact)))) ->
        (learner = (Unreached token met)))))
   end).

(* two agents of one colour change nothing *)
Definition one_colour : Prop :=
  forall (s : carrier) (t : carrier),
  (match (pair s t) with
   | (pair (Reached _) (Reached _)) => True
   | (pair (Unreached _ _) (Unreached _ _)) => True
   | _ => False
   end) ->
  (is_carrier s) ->
  (is_carrier t) ->
  ((epidemic_meet s t) = (pair s t)).

Record epidemic_lemmas : Prop := {
  epidemic_lemmas_infection : infection;
  epidemic_lemmas_one_colour : one_colour }.

(* a query gives the square of the true distance *)
Definition query : Prop :=
  forall (p : (list rational)) (q : (list rational)),
  (is_vector p) ->
  (is_vector q) ->
  ((measure p q) = (sum k (fun (i : nat) => (square ((entry p i) - (entry q i))%R))) :> R).

Fixpoint stored (label : (list axis)) (i : nat) : R :=
  (match label with
   | nil => 0%R
   | (cons (Axis _ x) rest) => (match i with
     | O => x
     | (S i) => (stored rest i)
     end)
   end).

Fixpoint units_of (label : (list axis)) : (list rational) :=
  (match label with
   | nil => nil
   | (cons (Axis unit _) rest) => (cons unit (units_of rest))
   end).

Fixpoint weight (units : (list rational)) (i : nat) : R :=
  (match units with
   | nil => 1%R
   | (cons unit rest) => (match i with
     | O => unit
     | (S i) => (weight rest i)
     end)
   end).

Definition plain (label : (list axis)) (i : nat) : R :=
  ((sqrt (weight (units_of label) i)) * (stored label i))%R.

Definition product (units : (list rational)) (base : point) (x : point) (y : point) : R :=
  (sum k (fun (i : nat) => ((((x i) - (base i))%R * ((y i) - (base i))%R)%R * (weight units i))%R)).

Definition apart (units : (list rational)) (x : point) (y : point) : R :=
  (product units y x x).

Fixpoint residue (units : (list rational)) (earlier : (list point)) (x : point) (y : point) : R :=
  (match earlier with
   | nil => 1%R
   | (cons last rest) => (match rest with
     | nil => (product units last x y)
     | _ => ((residue units rest x y) - (((residue units rest x last) * (residue units rest last y))%R / (residue units rest last last))%R)%R
     end)
   end).

Fixpoint independent (units : (list rational)) (earlier : (list point)) (later : (list point)) : Prop :=
  (match later with
   | nil => True
   | (cons x rest) => ((~ ((residue units earlier x x) = 0%R :> R)) /\
     (independent units (cons x earlier) rest))
   end).

Fixpoint places (contacts : (list contact)) : (list point) :=
  (match contacts with
   | nil => nil
   | (cons (Contact label _) rest) => (cons (stored label) (places rest))
   end).

Definition is_frame (units : (list rational)) : Prop :=
  ((no_longer units k) /\
   (each units (fun (unit : rational) => (0 < unit)%R))).

Fixpoint in_frame (units : (list rational)) (label : (list axis)) : Prop :=
  (match (pair label units) with
   | (pair nil _) => True
   | (pair (cons (Axis own _) rest) (cons unit others)) => ((own = unit) /\
     (in_frame others rest))
   | _ => False
   end).

Definition is_label_of (units : (list rational)) (label : (list axis)) (x : point) : Prop :=
  ((in_frame units label) /\
   (below k (fun (i : nat) => ((stored label i) = (x i) :> R)))).

Definition opens_axis (units : (list rational)) (label : (list axis)) (x : point) : Prop :=
  (match (length units) with
   | open => (match ((sum k (fun (i : nat) => (square (x i)))) - (sum open (fun (i : nat) => (square (x i)))))%R with
     | squared_height => ((no_longer label k) /\
       ((length label) = (S open)) /\
       (below open (fun (i : nat) => (((weight (units_of label) i) = (weight units i) :> R) /\
             ((stored label i) = (x i) :> R)))) /\
       (~ (squared_height = 0%R :> R)) /\
       (((square (stored label open)) * (weight (units_of label) open))%R = squared_height :> R))
     end)
   end).

Definition is_label (label : (list axis)) : Prop :=
  ((no_longer label k) /\
   (each (units_of label) (fun (unit : rational) => (0 < unit)%R))).

Definition is_shown (label : (option (list axis))) (output : (option (list rational))) : Prop :=
  (match (pair label output) with
   | (pair None None) => True
   | (pair (Some label) (Some squares)) => ((is_vector squares) /\
     (below k (fun (i : nat) => (match ((square (stored label i)) * (weight (units_of label) i))%R with
           | size => ((((stored label i) < 0%R)%R ->
              (((entry squares i) + size)%R = 0%R :> R)) /\
             (~ ((stored label i) < 0%R)%R ->
              ((entry squares i) = size :> R)))
           end))))
   | _ => False
   end).

Definition label_in (state : localiser) : (option (list axis)) :=
  (match state with
   | (Leader _) => (Some nil)
   | (Green label) => (Some label)
   | (Blue _) => None
   end).

Definition place_of (state : localiser) : point :=
  (match state with
   | (Green label) => (stored label)
   | _ => (stored nil)
   end).

Definition is_localiser (state : localiser) : Prop :=
  (match state with
   | (Leader axes) => (up_to axes (S k))
   | (Green label) => (is_label label)
   | (Blue contacts) => ((no_longer contacts k) /\
     (each contacts (fun (held : contact) => (match held with
           | (Contact label _) => (is_label label)
           end))))
   end).

Definition is_green_in (units : (list rational)) (state : localiser) : Prop :=
  (match state with
   | (Leader axes) => (axes = (length units))
   | (Green label) => (in_frame units label)
   | (Blue _) => False
   end).

Definition are_in_frame (units : (list rational)) (contacts : (list contact)) : Prop :=
  ((no_longer contacts k) /\
   (each contacts (fun (held : contact) => (match held with
         | (Contact label _) => (in_frame units label)
         end)))).

Definition beside (contacts : (list contact)) (x : point) : Prop :=
  (match (places contacts) with
   | nil => True
   | (cons base _) => (below k (fun (i : nat) => (any_two (x i) (base i))))
   end).

Definition are_true (units : (list rational)) (contacts : (list contact)) (x : point) : Prop :=
  ((each (places contacts) (beside contacts)) /\
   (beside contacts x) /\
   (each contacts (fun (held : contact) => (match held with
         | (Contact label d) => (d = (apart units (stored label) x) :> R)
         end))) /\
   (independent units nil (places contacts))).

Definition is_lesson (units : (list rational)) (x : point) (contacts : (list contact)) (teacher : localiser) (d : rational) : Prop :=
  ((is_frame units) /\
   (are_in_frame units contacts) /\
   (is_green_in units teacher) /\
   (beside contacts (place_of teacher)) /\
   (are_true units contacts x) /\
   (d = (apart units (place_of teacher) x) :> R)).

Definition is_news (units : (list rational)) (contacts : (list contact)) (teacher : localiser) : Prop :=
  (independent units nil ((places contacts) ++ (cons (place_of teacher) nil))).

Definition learns (units : (list rational)) (x : point) (contacts : (list contact)) (teacher : localiser) (d : rational) (after : (prod localiser localiser)) : Prop :=
  (match after with
   | (pair (Green label) new_teacher) => (((new_teacher = teacher) ->
      (is_label_of units label x)) /\
     (~ (new_teacher = teacher) ->
      (((teacher = (Leader (length units))) /\
         (new_teacher = (Leader (S (length units))))) /\
       (opens_axis units label x))))
   | (pair (Blue now) new_teacher) => ((new_teacher = teacher) /\
     (((is_news units contacts teacher) ->
        (match (label_in teacher) with
         | (Some label) => (inserted (Contact label d) contacts now)
         | None => False
         end)) /\
       (~ (is_news units contacts teacher) ->
        (now = contacts))) /\
     (no_longer now k) /\
     (match teacher with
       | (Leader axes) => (no_longer now axes)
       | _ => True
       end))
   | _ => False
   end).

(* the leader starts with no open axis, and a follower blue with no contact *)
Definition start : Prop :=
  ((new_leader = (Leader 0%nat)) /\
   (new_follower = (Blue nil))).

(* a green agent shows the point that it stores, and a blue one shows nothing *)
Definition labels : Prop :=
  forall (state : localiser),
  (is_localiser state) ->
  (is_shown (label_in state) (localiser_output state)).

(* the blue agent gets its true label, or keeps the contact unless that is dependent; the leader turns it green if its contacts span the open axes *)
Definition blue_meets_green : Prop :=
  forall (part : role) (units : (list rational)) (x : point) (contacts : (list contact)) (teacher : localiser) (d : rational),
  (is_lesson units x contacts teacher d) ->
  (learns units x contacts teacher d (in_role part (localiser_meet d) (Blue contacts) teacher)).

(* two green agents change nothing *)
Definition greens_meet : Prop :=
  forall (units : (list rational)) (s : localiser) (t : localiser) (d : rational),
  (is_frame units) ->
  (is_green_in units s) ->
  (is_green_in units t) ->
  (d = (apart units (place_of s) (place_of t)) :> R) ->
  ((localiser_meet d s t) = (pair s t)).

(* two blue agents change nothing *)
Definition blues_meet : Prop :=
  forall (units : (list rational)) (own : (list contact)) (other : (list contact)) (d : rational),
  (is_frame units) ->
  (are_in_frame units own) ->
  (are_in_frame units other) ->
  ((localiser_meet d (Blue own) (Blue other)) = (pair (Blue own) (Blue other))).

(* two blue agents change nothing, or both turn green with their true labels *)
Definition greenish_meet : Prop :=
  forall (units : (list rational)) (x : point) (own : (list contact)) (y : point) (other : (list contact)) (d : rational),
  (is_frame units) ->
  (are_in_frame units own) ->
  (are_in_frame units other) ->
  (are_true units own x) ->
  (are_true units other y) ->
  (d = (apart units x y) :> R) ->
  (match (localiser_meet d (Blue own) (Blue other)) with
   | (pair (Green first) (Green second)) => ((is_label_of units first x) /\
     (is_label_of units second y))
   | after => (after = (pair (Blue own) (Blue other)))
   end).

Record leader_lemmas : Prop := {
  leader_lemmas_query : query;
  leader_lemmas_start : start;
  leader_lemmas_labels : labels;
  leader_lemmas_blue_meets_green : blue_meets_green;
  leader_lemmas_greens_meet : greens_meet;
  leader_lemmas_blues_meet : blues_meet }.

Record greenish_lemmas : Prop := {
  greenish_lemmas_query : query;
  greenish_lemmas_start : start;
  greenish_lemmas_labels : labels;
  greenish_lemmas_blue_meets_green : blue_meets_green;
  greenish_lemmas_greens_meet : greens_meet;
  greenish_lemmas_greenish_meet : greenish_meet }.

Definition are_parameters (log_n : nat) (red : nat) (deadline : nat) : Prop :=
  ((le 1%nat log_n) /\
   (le (Nat.add log_n 2%nat) deadline) /\
   (le deadline most) /\
   (le 1%nat red) /\
   (le (Nat.add red red) most)).

Definition localiser_in (state : agent) : localiser :=
  (match state with
   | (Localising _ _ inner) => inner
   | _ => (Blue nil)
   end).

Definition is_agent (state : agent) : Prop :=
  (match state with
   | (Buffering stage) => (le stage most)
   | (Electing _ toss waited) => ((le toss most) /\
     (le waited most))
   | (Localising _ waited inner) => ((is_localiser inner) /\
     (le waited most))
   end).

Definition fresh : agent :=
  (Electing Neutral 1%nat 0%nat).

Definition reset : (prod agent agent) :=
  (pair (Buffering 1%nat) (Buffering 1%nat)).

Definition leads : agent :=
  (Localising Tails 0%nat (Leader 0%nat)).

Definition phase (state : agent) : nat :=
  (match state with
   | (Electing _ _ _) => 0%nat
   | (Localising _ _ (Blue _)) => 1%nat
   | (Localising _ _ _) => 2%nat
   | (Buffering _) => 3%nat
   end).

Definition waited_by (state : agent) : nat :=
  (match state with
   | (Electing _ _ waited) => waited
   | (Localising _ waited _) => waited
   | (Buffering _) => 0%nat
   end).

(* a green agent shows the point that it stores, and no other agent shows anything *)
Definition outputs : Prop :=
  forall (state : agent),
  (is_agent state) ->
  (is_shown (label_in (localiser_in state)) (agent_output state)).

(* on the line both go one past the earlier stage, or leave from the last; red resets an outsider, and white follows it out *)
Definition buffer : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (part : role) (stage : nat) (other : agent),
  (is_agent other) ->
  (is_agent (Buffering stage)) ->
  (are_parameters log_n red deadline) ->
  (match (in_role part (agent_meet log_n red deadline d) (Buffering stage) other) with
   | after => (match other with
     | (Buffering later) => ((le stage later) ->
       (((le (Nat.add red red) stage) ->
          (after = (pair fresh fresh))) /\
         (~ (le (Nat.add red red) stage) ->
          (after = (pair (Buffering (S stage)) (Buffering (S stage)))))))
     | _ => (((le stage red) ->
        (after = reset)) /\
       (~ (le stage red) ->
        (after = (pair fresh other))))
     end)
   end).

Definition advances (deadline : nat) (old : agent) (new : agent) : Prop :=
  (((le (phase old) (phase new)) /\
     (le (phase new) 2%nat)) /\
   ((((phase new) = (phase old)) /\
       (le (phase old) 1%nat)) ->
     (((waited_by new) = (S (waited_by old))) /\
       (le (S (waited_by new)) deadline))) /\
   (is_agent new)).

(* whatever the contacts, both agents reset, or each one that is not green moves on a phase or counts towards the deadline *)
Definition waiting : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (part : role) (own : agent) (other : agent),
  (le (phase own) 1%nat) ->
  (le (phase other) 2%nat) ->
  (is_agent own) ->
  (is_agent other) ->
  (are_parameters log_n red deadline) ->
  (match (in_role part (agent_meet log_n red deadline d) own other) with
   | (pair new_own new_other) => (((pair new_own new_other) = reset) \/
     ((advances deadline own new_own) /\
       (advances deadline other new_other)))
   end).

(* two green agents with any labels both reset, or change nothing and are as far apart as their labels *)
Definition comparing : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (s : agent) (t : agent),
  ((phase s) = 2%nat) ->
  ((phase t) = 2%nat) ->
  (is_agent s) ->
  (is_agent t) ->
  (are_parameters log_n red deadline) ->
  (match (agent_meet log_n red deadline d s t) with
   | after => ((after = reset) \/
     ((after = (pair s t)) /\
       (match (pair (label_in (localiser_in s)) (label_in (localiser_in t))) with
         | (pair (Some x) (Some y)) => (d = (sum k (fun (i : nat) => (square ((plain x i) - (plain y i))%R))) :> R)
         | _ => False
         end)))
   end).

(* two fresh agents get a head and a tail *)
Definition pairing : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational),
  (are_parameters log_n red deadline) ->
  ((agent_meet log_n red deadline d fresh fresh) = (pair (Electing Heads 1%nat 1%nat) (Electing Tails 1%nat 1%nat))).

(* the one with the tail reads a head from the other, and leads after log n of them *)
Definition electing : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (toss : nat),
  (are_parameters log_n red deadline) ->
  (le 1%nat toss) ->
  (le toss log_n) ->
  (match (agent_meet log_n red deadline d (Electing Tails toss toss) (Electing Heads 1%nat toss)) with
   | (pair reader read) => ((read = (Electing Heads 1%nat (S toss))) /\
     (((le log_n toss) ->
        (reader = leads)) /\
       (~ (le log_n toss) ->
        (reader = (Electing Tails (S toss) (S toss))))))
   end).

(* an electing agent that reads the new leader's tail follows it *)
Definition following : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (side : coin) (toss : nat) (waited : nat),
  (are_parameters log_n red deadline) ->
  (is_agent (Electing side toss waited)) ->
  ((agent_meet log_n red deadline d (Electing side toss waited) leads) = (pair (Localising side 0%nat (Blue nil)) leads)).

Definition is_useful (units : (list rational)) (contacts : (list contact)) (teacher : localiser) : Prop :=
  ((match teacher with
     | (Leader axes) => (~ (no_longer contacts axes))
     | _ => False
     end) \/
   (is_news units contacts teacher)).

(* a blue agent that has waited no more meetings than it has contacts learns from a useful one as in `leader`, without an anomaly *)
Definition localising : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (units : (list rational)) (x : point) (contacts : (list contact)) (teacher : localiser) (side : coin) (waited : nat) (other_side : coin) (other_waited : nat),
  (is_lesson units x contacts teacher d) ->
  (is_useful units contacts teacher) ->
  (le waited (length contacts)) ->
  (le other_waited most) ->
  (are_parameters log_n red deadline) ->
  (match (agent_meet log_n red deadline d (Localising side waited (Blue contacts)) (Localising other_side other_waited teacher)) with
   | (pair (Localising _ new_waited learner) (Localising _ _ new_teacher)) => ((learns units x contacts teacher d (pair learner new_teacher)) /\
     (match learner with
       | (Blue now) => (le new_waited (length now))
       | _ => True
       end))
   | _ => False
   end).

(* two green agents with true labels from one leader change nothing *)
Definition agreeing : Prop :=
  forall (log_n : nat) (red : nat) (deadline : nat) (d : rational) (units : (list rational)) (s : localiser) (t : localiser) (side : coin) (waited : nat) (other_side : coin) (other_waited : nat),
  (is_frame units) ->
  (is_green_in units s) ->
  (is_green_in units t) ->
  (d = (apart units (place_of s) (place_of t)) :> R) ->
  (le waited most) ->
  (le other_waited most) ->
  (are_parameters log_n red deadline) ->
  (match (pair (Localising side waited s) (Localising other_side other_waited t)) with
   | before => (match before with
     | (pair first second) => ((agent_meet log_n red deadline d first second) = before)
     end)
   end).

Record self_stabilising_lemmas : Prop := {
  self_stabilising_lemmas_query : query;
  self_stabilising_lemmas_outputs : outputs;
  self_stabilising_lemmas_buffer : buffer;
  self_stabilising_lemmas_waiting : waiting;
  self_stabilising_lemmas_comparing : comparing;
  self_stabilising_lemmas_pairing : pairing;
  self_stabilising_lemmas_electing : electing;
  self_stabilising_lemmas_following : following;
  self_stabilising_lemmas_localising : localising;
  self_stabilising_lemmas_agreeing : agreeing }.

End OfTheCode.
