(** The subtreaps of a level, each with the least key of its range: level.py and pull.py. *)
From XTreap Require Export Parts.

Section Row.
Context {S : Type} (sub : treap S) (z : level_sizes) (last : bool).
Definition row := list (Z * S).

Definition gather (part : S -> run) (r : row) := flat_map (fun s => part (snd s)) r.
Definition row_count (r : row) := len (gather (pending sub) r) + len (gather (stored sub) r).
Definition count (t : S) := len (pending sub t) + len (stored sub t).
Definition range_end (later : row) := hd (INT_MAX + 1) (map fst later).

Fixpoint row_drain (r : row) :=
  match r with
  | [] => Batch [] []
  | (_, t) :: later =>
      let (first, rest) := (drain sub last t, row_drain later) in
      Batch (kills first ++ kills rest) (elements first ++ elements rest)
  end.

(** One subtreap, and at most [more] others, from pieces of about equal size. *)
Fixpoint build (lifted : bool) (more : nat) (start : Z) (b : batch) : row :=
  match more with
  | O => [(start, initialize sub last lifted b)]
  | Datatypes.S fewer =>
      match key_after (ceiling (size b) (Z.of_nat more + 1)) b with
      | Some k =>
          (start, initialize sub last lifted (keys_before k b))
          :: build lifted fewer k (keys_from k b)
      | None => [(start, initialize sub last lifted b)]
      end
  end.

Definition split (start : Z) (b : batch) :=
  build false (Z.to_nat (split_parts z (size b) - 1)) start b.

(** Insert into a subtreap, or Split it. *)
Definition give (piece : batch) (start : Z) (t : S) : row :=
  if size piece =? 0 then [(start, t)]
  else if must_split z (count t) (size piece) then
    split start (compose piece (drain sub last t))
  else [(start, insert sub last piece t)].

(** Keys beyond all that the level has had open new subtreaps, if the last one is crowded. *)
Definition give_last (greatest : Z) (piece : batch) (start : Z) (t : S) : row :=
  match (if crowded z (count t) (size piece) then key_beyond greatest piece else None) with
  | Some k => give (keys_before k piece) start t ++ split k (keys_from k piece)
  | None => give piece start t
  end.

Fixpoint distribute (greatest : Z) (b : batch) (start : Z) (t : S) (later : row) : row :=
  match later with
  | [] => give_last greatest b start t
  | (k, next) :: later =>
      give (keys_before k b) start t ++ distribute greatest (keys_from k b) k next later
  end.

Fixpoint shrink (r : row) : row :=
  match r with
  | [] => []
  | (start, t) :: later =>
      let resolved := resolve sub last t in
      (start, resolved) :: if shrank_little (count t) (count resolved) then later else shrink later
  end.

(** The first subtreap with the least limit, if that is below [target], and those around it. *)
Fixpoint lowest (target : cell) (r : row) : option (row * (Z * S) * row) :=
  match r with
  | [] => None
  | s :: later =>
      match lowest (lesser target (limit sub (snd s))) later with
      | Some (earlier, found, rest) => Some (s :: earlier, found, rest)
      | None => if limit sub (snd s) << target then Some ([], s, later) else None
      end
  end.

Definition aim (wanted : Z) (ceiling : cell) (out : run) (r : row) :=
  select wanted (low ceiling (out ++ gather (front sub) r)) ceiling.

(** [target] is the code's max(reached, target). *)
Record pulling := Pulling { rest : row; out : run; target : cell; unseen : Z }.

Definition pull_round (wanted : Z) (p : pulling) :=
  match lowest (target p) (rest p) with
  | None => Some (Done p)
  | Some (earlier, (start, t), later) =>
      let reached := limit sub t in
      let out := out p ++ front sub t in
      do t <- flush_up sub last (take sub reached t);
      let r := earlier ++ (start, t) :: later in
      let unseen := unseen p + len (front sub t) in
      Some (Again (if aims_again wanted unseen
                   then Pulling r out (greater reached (aim wanted (target p) out r)) 0
                   else Pulling r out (target p) unseen))
  end.

(** Each round takes an element, or ends the starving of a front. *)
Definition work (t : S) :=
  (length (stored sub t) + Nat.b2n (starved (front sub t) (limit sub t)))%nat.
Definition row_work (r : row) := list_sum (map (fun s => work (snd s)) r).

Definition take_all (bound : cell) (r : row) := map (fun s => (fst s, take sub bound (snd s))) r.

(** The subtreaps that remain, the elements that they gave, and the bound between the two. *)
Definition pull (wanted : Z) (floor : cell) (r : row) : option (row * run * cell) :=
  do p <- loop (1 + row_work r) (pull_round wanted) (Pulling r [] (aim wanted floor [] r) 0);
  let bound := target p in
  Some (take_all bound (rest p), sort (out p ++ low bound (gather (front sub) (rest p))), bound).
End Row.
