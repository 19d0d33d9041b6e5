(** head.py and queue.py. The head's index and the record of retired keys appear as what they
    compute: the least live element within the limit, and a set. *)
From XTreap Require Export Spine.

Section Queue.
Variables (g : geometry) (reinsert : bool).

Record engine := Engine { head : log; head_size : Z; head_limit : option cell; body : spine g }.
Record queue := Queue { its_engine : engine; retired : list Z }.

Definition new_queue := Queue (Engine (Log [] []) (small_head g) None (Spine g 0 empty_buffer)) [].

Definition spill (e : engine) :=
  if null (entries (head e)) && null (stamps (head e))
  then Some (Engine (Log [] []) (head_size e) None (body e))
  else
    do p <- spine_insert g (resolved [] (head e)) (body e);
    do p <- tidy g p;
    let size := if null (stamps (head e)) then small_head g else head_capacity g in
    Some (Engine (Log [] []) size None p).

Definition load_head (e : engine) :=
  do e <- spill e;
  do (p, taken, bound) <- spine_take g (head_load g) (body e);
  Some (Engine (Log [] (ascending at_most taken)) (head_capacity g) (Some bound) p).

Definition full (part : log -> run) (e : engine) := len (part (head e)) =? head_size e.
Definition spill_if (needed : bool) (e : engine) := if needed then spill e else Some e.
Definition add (k p : Z) (e : engine) :=
  Engine (add_elements [(p, k)] (head e)) (head_size e) (head_limit e) (body e).
Definition kill (k : Z) (e : engine) :=
  Engine (add_kills [(EVERYWHERE, k)] (head e)) (head_size e) (head_limit e) (body e).

Definition head_least (e : engine) :=
  match head_limit e with Some limit => least (low limit (survivors (head e))) | None => None end.

(** The least element, perhaps a ghost. *)
Definition engine_least (e : engine) : option (engine * option cell) :=
  do e <- spill_if (full stamps e) e;
  match head_least e with
  | Some found => Some (e, Some found)
  | None => if HIGHEST <<= or_else (head_limit e) LOWEST then Some (e, None)
            else (do e <- load_head e; Some (e, head_least e))
  end.

Definition peek_round (retired : list Z) (e : engine) :=
  do (e, answer) <- engine_least e;
  Some (match answer with
        | Some found => if among (key found) retired then Again (kill (key found) e)
                        else Done (e, answer)
        | None => Done (e, answer)
        end).

(** Each round but the last kills a retired key. *)
Definition peek (q : queue) :=
  loop (1 + length (retired q)) (peek_round (retired q)) (its_engine q).

Definition retire (k : Z) (e : engine) (q : queue) :=
  Queue (kill k e) (if reinsert then retired q else k :: retired q).

Definition step (c : call) (q : queue) : option (queue * option cell) :=
  let e := its_engine q in
  match c with
  | Update k p =>
      do e <- spill_if (full entries e) e; Some (Queue (add k p e) (retired q), None)
  | Delete k => do e <- spill_if (full stamps e) e; Some (retire k e q, None)
  | SetPriority k p =>
      do e <- spill_if (full entries e || full stamps e) e;
      Some (Queue (add k p (kill k e)) (retired q), None)
  | PeekMin => do (e, answer) <- peek q; Some (Queue e (retired q), answer)
  | ExtractMin =>
      do (e, answer) <- peek q;
      Some (match answer with Some found => retire (key found) e q | None =>
        Queue e (retired q) end,
            answer)
  end.

Fixpoint play (calls : list call) (q : queue) : option (queue * list (option cell)) :=
  match calls with
  | [] => Some (q, [])
  | c :: rest =>
      do (q, answer) <- step c q; do (q, answers) <- play rest q; Some (q, answer :: answers)
  end.
End Queue.
Arguments head {g}. Arguments head_size {g}. Arguments head_limit {g}. Arguments body {g}.
Arguments its_engine {g}. Arguments retired {g}.
