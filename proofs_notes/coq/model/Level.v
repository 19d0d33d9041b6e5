(** level.py *)
From XTreap Require Export Row.

Record level (S B : Type) := Level {
  subtreaps : list (Z * S); subs_last : bool; greatest : Z;
  floor : cell; capacity : Z; below : B }.
Arguments Level {S B}. Arguments subtreaps {S B}. Arguments subs_last {S B}.
Arguments greatest {S B}. Arguments floor {S B}. Arguments capacity {S B}. Arguments below {S B}.

Section Level.
Context {S B : Type} (sub : treap S) (next : treap B) (z : level_sizes) (last : bool).
Implicit Type v : level S B.

Definition level_count v := row_count sub (subtreaps v).
Definition level_drain v := row_drain sub (subs_last v) (subtreaps v).
Definition with_subtreaps (r : list (Z * S)) v :=
  Level r (subs_last v) (greatest v) (floor v) (capacity v) (below v).
Definition bare (floor : cell) (below : B) : level S B :=
  Level [] false INT_MIN floor (level_capacity z) below.

Definition flush_down v :=
  let b := level_drain v in
  bare (if null (elements b) then floor v else LOWEST) (insert next last b (below v)).

(** Replace all subtreaps by new ones. *)
Definition spread (lifted : bool) (b : batch) v :=
  let alone := last && null (stored next (below v)) in
  let r := build sub alone lifted (Z.to_nat (spread_parts z (size b) - 1)) INT_MIN b in
  Level r alone (greatest_key b) (floor v) (capacity v) (below v).

(** Only when there are subtreaps. *)
Definition deliver (b : batch) v :=
  let (start, t) := hd (INT_MIN, empty sub) (subtreaps v) in
  let r := distribute sub z (subs_last v) (greatest v) b start t (tl (subtreaps v)) in
  Level r (subs_last v) (Z.max (greatest v) (greatest_key b)) (floor v) (capacity v) (below v).

Definition place (b : batch) v :=
  let r := subtreaps v in
  if null r || must_spread z (capacity v) (len r) (level_count v) (size b) then
    if level_count v <? size b then spread false (compose b (level_drain v)) v
    else deliver b (spread false (level_drain v) v)
  else deliver b v.

(** Of a batch that passes the level by, the keys from this one on stay. *)
Definition staying (b : batch) := or_else (key_after (size b - 2) b) (hd 0 (keys b)).

Definition overflow (b : batch) v :=
  let v := flush_down v in
  if capacity v <? size b then
    let k := staying b in
    place (keys_from k b) (bare LOWEST (insert next last (keys_before k b) (below v)))
  else place b v.

Definition level_insert (b : batch) v :=
  if capacity v <? level_count v + size b then
    let v := with_subtreaps (shrink sub (subs_last v) (subtreaps v)) v in
    if has_spare (capacity v) (level_count v) (size b) then place b v else overflow b v
  else place b v.

Definition refill v :=
  do t <- flush_up next last (below (flush_down v));
  let (lifted, bound) := (front next t, limit next t) in
  Some (spread true (Batch [] (sort lifted))
               (Level [] false INT_MIN bound (refilled_capacity z (len lifted))
                 (take next bound t))).

Definition keep_occupied v :=
  if (level_count v =? 0) && negb (null (stored next (below v))) then refill v else Some v.
End Level.
