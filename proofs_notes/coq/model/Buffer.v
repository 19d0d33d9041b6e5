(** buffer.py: a buffer alone, and a buffer over a level. *)
From XTreap Require Export Level.

Record buffer := Buffer { b_front : run; b_limit : cell; b_rear : run; b_kills : run; brought : Z }.

Definition empty_buffer := Buffer [] LOWEST [] [] 0.

Definition accept (b : batch) (u : buffer) :=
  Buffer (merge (cancel (kills b) (b_front u)) (low (b_limit u) (elements b))) (b_limit u)
         (merge (cancel (kills b) (b_rear u)) (high (b_limit u) (elements b)))
         (merge (b_kills u) (kills b)) (brought u).

Definition trim (z : buffer_sizes) (u : buffer) :=
  if front_overflows z (brought u) (len (b_front u)) then
    let limit := select (keep z (brought u)) (b_front u) (b_limit u) in
    Buffer (low limit (b_front u)) limit (merge (b_rear u) (high limit (b_front u)))
           (b_kills u) (brought u)
  else u.

Definition take_front (bound : cell) (u : buffer) :=
  Buffer (high bound (b_front u)) (b_limit u) (b_rear u) (b_kills u) (brought u).
Definition own_batch (u : buffer) := Batch (b_kills u) (merge (b_front u) (b_rear u)).
Definition is_starved (u : buffer) := starved (b_front u) (b_limit u).

Section Bottom.
Variable z : buffer_sizes.

Definition bottom_accept (last : bool) (b : batch) (u : buffer) :=
  let u := accept b u in
  if last then Buffer (b_front u) (b_limit u) (b_rear u) [] (brought u) else u.
Definition bottom_insert (last : bool) (b : batch) (u : buffer) := trim z (bottom_accept last b u).

Definition bottom_flush_up (u : buffer) :=
  let limit := bound_for (fill z) (b_rear u) HIGHEST in
  let front := low limit (b_rear u) in
  Buffer front limit (high limit (b_rear u)) (b_kills u) (len front).

Definition bottom : treap buffer := {|
  stored u := b_front u ++ b_rear u;
  pending := b_kills;
  front := b_front;
  limit := b_limit;
  empty := empty_buffer;
  initialize last _ b := bottom_insert last b empty_buffer;
  insert := bottom_insert;
  resolve _ u := u;
  feed _ u := Some (bottom_flush_up u);
  take := take_front;
  drain last u := leaving last (own_batch u) |}.
End Bottom.

Section Over.
Context {S B : Type} (sub : treap S) (next : treap B) (z : buffer_sizes) (lz : level_sizes).
Definition column := (buffer * level S B)%type.

Definition send_on (last : bool) (t : column) : column :=
  let (u, v) := t in
  let b := Batch (b_kills u) (b_rear u) in
  (Buffer (b_front u) (b_limit u) [] [] (brought u),
   if size b =? 0 then v else level_insert sub next lz last b v).

Definition settle (last : bool) (t : column) : column :=
  let u := trim z (fst t) in
  if rear_overflows z (len (b_rear u) + len (b_kills u)) then send_on last (u, snd t)
  else (u, snd t).

Definition over_insert (last : bool) (b : batch) (t : column) :=
  settle last (accept b (fst t), snd t).

(** Only when the buffer is empty. *)
Definition pull_up (t : column) : option column :=
  let (u, v) := t in
  let count := wanted z lz (brought u) (len (gather (stored sub) (subtreaps v))) in
  do (r, out, bound) <- pull sub (subs_last v) count (lesser (floor v) HIGHEST) (subtreaps v);
  Some (Buffer out bound [] [] (len out), with_subtreaps r v).

Definition over_flush_up (last : bool) (t : column) : option column :=
  let t := send_on last t in
  do t <- if greater LOWEST (b_limit (fst t)) << floor (snd t) then pull_up t else Some t;
  do t <- if is_starved (fst t)
          then (do v <- refill sub next lz last (snd t); pull_up (fst t, v)) else Some t;
  do v <- keep_occupied sub next lz last (snd t);
  Some (fst t, v).

Definition empty_column : column := (empty_buffer, bare lz HIGHEST (empty next)).

Definition over : treap column := {|
  stored t := (b_front (fst t) ++ b_rear (fst t))
              ++ gather (stored sub) (subtreaps (snd t)) ++ stored next (below (snd t));
  pending t := b_kills (fst t)
               ++ gather (pending sub) (subtreaps (snd t)) ++ pending next (below (snd t));
  front t := b_front (fst t);
  limit t := b_limit (fst t);
  empty := empty_column;
  initialize last _ b := over_insert last b empty_column;
  insert := over_insert;
  resolve _ t := t;
  feed := over_flush_up;
  take bound t := (take_front bound (fst t), snd t);
  drain last t := leaving last (compose (compose (own_batch (fst t)) (level_drain sub (snd t)))
                                        (drain next last (below (snd t)))) |}.
End Over.
