(* The definitions and the theorems. A referee needs no proof script.

   Lemmas.v declares a `code`: the dimension `k`, and the transition and output functions of spec/ under names such as
   `vector_meet`. Nothing is assumed of them here. For each theorem below, `cargo prove` has Coq confirm that it holds of
   every code that meets a record of lemmas about one meeting, and has z3 confirm that the Rust code meets that record.

   From Lemmas.v this file also takes the types of the states, the class `is_agent`, `sum m f` for f 0 + … + f (m − 1), and `entry v i` for
   the i-th number of a list of rationals. Agents are numbered from 0 to n − 1. *)
Require Import List Reals ClassicalEpsilon.
From SPP Require Import Lemmas.
Local Open Scope R_scope.

(** * Population protocols under the uniform random scheduler *)

Section Populations.
(* `meet i j` is the transition function when i initiates and j responds. The numbers serve only to answer the query. *)
Context {state : Type} (n : nat) (meet : nat -> nat -> state -> state -> state * state).

Definition is_pair (i j : nat) := (i < n /\ j < n /\ i <> j)%nat.

Definition step (c : nat -> state) (i j : nat) : nat -> state := fun a =>
  if a =? i then fst (meet i j (c i) (c j)) else if a =? j then snd (meet i j (c i) (c j)) else c a.

Inductive reachable (start : nat -> state) : (nat -> state) -> Prop :=
| at_once : reachable start start
| by_meeting c i j : reachable start c -> is_pair i j -> reachable start (step c i j).

Definition silent (c : nat -> state) := forall i j, is_pair i j -> meet i j (c i) (c j) = (c i, c j).

Definition mean_over_pairs (f : nat -> nat -> R) :=
  / (INR n * (INR n - 1)) * sum n (fun i => sum n (fun j => if j =? i then 0 else f i j)).

(* P(T > t), where T is the number of meetings from c until the goal first holds. *)
Fixpoint longer_than (goal : (nat -> state) -> Prop) (t : nat) (c : nat -> state) : R :=
  if excluded_middle_informative (goal c) then 0 else
  match t with O => 1 | S t => mean_over_pairs (fun i j => longer_than goal t (step c i j)) end.

(* From here on, T counts the meetings until the population is correct and silent. The parallel time is T / n. *)
Variables (correct : (nat -> state) -> Prop) (start : nat -> state).
Definition unsettled_after (t : nat) := longer_than (fun c => correct c /\ silent c) t start.

Definition stabilises := Un_cv unsettled_after 0.

(* The mean of T is the sum of P(T > t) over all t. *)
Definition mean_time_at_most (time : R) := forall horizon, sum horizon unsettled_after <= INR n * time.

(* P(T / n > time) ≤ chance. *)
Definition exceeds_with_at_most (time chance : R) :=
  forall t, INR n * time < INR t + 1 -> unsettled_after t <= chance.

(* O(n (log n / n)^(1/K)), in the mean and with high probability. *)
Definition as_fast_as_epidemic (K : nat) :=
  let time := (3 * INR K + 11) * INR K * 2 ^ K * INR n * Rpower (ln (INR n) / INR n) (/ INR K) in
  mean_time_at_most (2 * time) /\ forall eta : nat, exceeds_with_at_most (INR eta * time) (/ INR n ^ eta).
End Populations.

Section Theorems.
Context {Code : code}.

Definition are_vectors (n : nat) (v : nat -> list rational) := forall a, (a < n)%nat -> length (v a) = k.

(** * Vector queries (Section 4). A state is a label. *)

Definition by_vectors (position : nat -> list rational) i j := vector_meet (position i) (position j).

Definition offset (position c : nat -> list rational) x a := entry (c a) x - entry (position a) x.

Definition is_translate n position c :=
  forall x a b, (x < k)%nat -> (a < n)%nat -> (b < n)%nat -> offset position c x a = offset position c x b.

Definition is_largest n (f : nat -> R) M := (forall a, (a < n)%nat -> f a <= M) /\ exists a, (a < n)%nat /\ f a = M.

(* Facts 1 to 4, and the stabilisation of Theorems 14 and 15. *)
Definition vector_stabilises := forall n position c, (2 <= n)%nat -> are_vectors n position -> are_vectors n c ->
  (forall i j x M, is_pair n i j -> (x < k)%nat ->
    let old := offset position c x in let new := offset position (step (by_vectors position) c i j) x in
    is_largest n old M ->
    (forall a, old a <= new a) /\ is_largest n new M /\ (forall a, old a = M -> new a = M) /\ (old j = M -> new i = M)) /\
  stabilises n (by_vectors position) (is_translate n position) c.

Definition harmonic m := sum m (fun i => / INR (S i)).

(* Theorems 14 and 15. *)
Definition vector_time := forall n position c, (2 <= n)%nat -> are_vectors n position -> are_vectors n c ->
  mean_time_at_most n (by_vectors position) (is_translate n position) c
    (2 * INR k * harmonic (n - 1) * (INR n - 1) / INR n) /\
  forall eta, 0 <= eta -> exceeds_with_at_most n (by_vectors position) (is_translate n position) c
    (2 * ((eta + 2) * ln (INR n) + ln (INR k))) (Rpower (INR n) (- eta)).

(** * The k-contact epidemic (Section 2.1). Each agent has a token of its own, by which others tell it apart. *)

Definition is_reached (s : carrier) := match s with Reached _ => True | Unreached _ _ => False end.

Definition all_reached n (c : nat -> carrier) := forall a, (a < n)%nat -> is_reached (c a).

(* At least k agents are green, and the others have met nobody. The tokens differ, so n is at most `most` + 1. *)
Definition is_outbreak n (c : nat -> carrier) := exists token seeds,
  (forall a, (a < n)%nat -> (token a <= most)%nat /\ (c a = Reached (token a) \/ c a = Unreached (token a) nil)) /\
  (forall a b, is_pair n a b -> token a <> token b) /\
  NoDup seeds /\ length seeds = k /\ forall a, In a seeds -> (a < n)%nat /\ is_reached (c a).

Definition epidemic_stabilises := forall n c, (2 <= n)%nat -> is_outbreak n c ->
  stabilises n (fun _ _ => epidemic_meet) (all_reached n) c.

(* Theorem 3. *)
Definition epidemic_time := forall n c, (2 <= n)%nat -> is_outbreak n c ->
  as_fast_as_epidemic n (fun _ _ => epidemic_meet) (all_reached n) c k.

(** * Distance queries. An agent shows no label, or the signed square x·|x| of each of its k coordinates. *)

Definition squared_distance (x y : point) := sum k (fun i => (x i - y i) * (x i - y i)).

Definition shows (output : option (list rational)) (x : point) := exists squares,
  output = Some squares /\ length squares = k /\ forall i, (i < k)%nat -> entry squares i = x i * Rabs (x i).

(* Any two labels that are shown are as far apart as their agents. *)
Definition labels_right {state} (output : state -> option (list rational)) n position (c : nat -> state) :=
  exists label : nat -> point,
  (forall a, (a < n)%nat -> output (c a) = None \/ shows (output (c a)) (label a)) /\
  forall a b, is_pair n a b -> output (c a) <> None -> output (c b) <> None ->
    squared_distance (label a) (label b) = squared_distance (entry (position a)) (entry (position b)).

Definition localised {state} (output : state -> option (list rational)) n position (c : nat -> state) :=
  labels_right output n position c /\ forall a, (a < n)%nat -> output (c a) <> None.

(** ** With a leader (Section 2.2), and with greenish agents (Section 2.3) *)

Definition by_distances (position : nat -> list rational) i j := localiser_meet (measure (position i) (position j)).

Definition led_by (leader : nat) : nat -> localiser := fun a => if a =? leader then new_leader else new_follower.

Definition leader_stabilises := forall n position leader, (2 <= n)%nat -> are_vectors n position -> (leader < n)%nat ->
  (forall c, reachable n (by_distances position) (led_by leader) c ->
    labels_right localiser_output n position c /\
    forall i j a, is_pair n i j -> (a < n)%nat -> localiser_output (c a) <> None ->
      localiser_output (step (by_distances position) c i j a) = localiser_output (c a)) /\
  stabilises n (by_distances position) (localised localiser_output n position) (led_by leader).

(* x is a linear combination of the points, with weights that add up to `total`. With a total of 1, it is affine. *)
Fixpoint is_combination (points : list point) (total : R) (x : point) : Prop :=
  match points with
  | nil => total = 0 /\ forall i, (i < k)%nat -> x i = 0
  | p :: others => exists weight, is_combination others (total - weight) (fun i => x i - weight * p i)
  end.

(* No agent lies in the affine hull of k or fewer others. *)
Definition in_general_position n (position : nat -> list rational) := forall a others,
  NoDup (a :: others) -> (forall b, In b (a :: others) -> (b < n)%nat) -> (length others <= k)%nat ->
  ~ is_combination (map (fun b => entry (position b)) others) 1 (entry (position a)).

(* Theorem 4. *)
Definition leader_time := forall n position leader, (2 <= n)%nat -> are_vectors n position -> (leader < n)%nat ->
  in_general_position n position ->
  as_fast_as_epidemic n (by_distances position) (localised localiser_output n position) (led_by leader) (S k).

(** ** Self-stabilising (Section 3). The stabilisation of Theorem 13, without its time. *)

(* `is_agent` admits every state whose counters are at most `most`, with at most k contacts, at most k + 1 open axes,
   and at most k axes in each label. The labels and distances need not be true. *)
Definition self_stabilising_stabilises := forall n position log_n red deadline c, (2 <= n)%nat -> are_vectors n position ->
  (1 <= log_n /\ log_n + 2 <= deadline <= most /\ 1 <= red /\ 2 * red <= most)%nat ->
  (forall a, (a < n)%nat -> is_agent (c a)) ->
  stabilises n (fun i j => agent_meet log_n red deadline (measure (position i) (position j)))
    (localised agent_output n position) c.
End Theorems.
