(** treap.py and spine.py. All recursion through the structure is on its shape. *)
From XTreap Require Export BaseCase Buffer.

Fixpoint state (s : shape) : Type :=
  match s with
  | Base _ => base
  | Bottom _ => buffer
  | Over _ _ sub below => @column (state sub) (state below)
  end.

Fixpoint treap_of (s : shape) : treap (state s) :=
  match s with
  | Base z => base_case z
  | Bottom z => bottom z
  | Over z lz sub below => over (treap_of sub) (treap_of below) z lz
  end.

Section Spine.
Variable g : geometry.

(** The spine from buffer [i] down, with [height] levels. *)
Fixpoint spine_shape (height i : nat) : shape :=
  let s := storeys g i in
  match height with
  | O => Bottom (its_buffer s)
  | S height => Over (its_buffer s) (its_level s) (its_sub s) (spine_shape height (S i))
  end.

Fixpoint last_buffer (height i : nat) : state (spine_shape height i) -> buffer :=
  match height with
  | O => fun u => u
  | S height => fun t => last_buffer height (S i) (below (snd t))
  end.

Fixpoint extend (height i : nat) : state (spine_shape height i) ->
  state (spine_shape (S height) i) :=
  match height with
  | O => fun u =>
      let s := storeys g i in
      settle (treap_of (its_sub s)) (treap_of (spine_shape 0 (S i))) (its_buffer s) (its_level s)
             true (u, bare (its_level s) HIGHEST empty_buffer)
  | S height => fun t =>
      let v := snd t in
      (fst t, Level (subtreaps v) (subs_last v) (greatest v) (floor v) (capacity v)
                    (extend height (S i) (below v)))
  end.

Record spine := Spine { height : nat; top : state (spine_shape height 0) }.
Definition whole (p : spine) := treap_of (spine_shape (height p) 0).

Definition grow_round (p : spine) :=
  let rear := b_rear (last_buffer (height p) 0 (top p)) in
  Some (if rear_overflows (its_buffer (storeys g (height p))) (len rear)
        then Again (Spine (S (height p)) (extend (height p) 0 (top p))) else Done p).

(** Each new level keeps an element of those that reach it. *)
Definition passing (u : buffer) := length (b_front u ++ b_rear u).
Definition grow (p : spine) := loop (1 + passing (last_buffer (height p) 0 (top p))) grow_round p.

Definition spine_insert (b : batch) (p : spine) :=
  grow (Spine (height p) (insert (whole p) true b (top p))).

Definition spine_take (count : Z) (p : spine) : option (spine * run * cell) :=
  do t <- flush_up (whole p) true (top p);
  let bound := bound_for count (front (whole p) t) (limit (whole p) t) in
  do rest <- grow (Spine (height p) (take (whole p) bound t));
  Some (rest, low bound (front (whole p) t), bound).

Definition tidy (p : spine) :=
  if too_many_kills g (len (pending (whole p) (top p))) (len (stored (whole p) (top p)))
  then grow (Spine 0 (bottom_accept true (drain (whole p) true (top p)) empty_buffer))
  else Some p.
End Spine.
Arguments height {g}. Arguments top {g}. Arguments whole {g}.
