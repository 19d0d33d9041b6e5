(** Sizes, and every choice that is made from them. The proof of correctness opens none of these. *)
From XTreap Require Export Batch.

Record base_sizes := { base_fill : Z; base_front : Z; base_capacity : Z }.
Record buffer_sizes := { fill : Z; rear_size : Z }.
Record level_sizes := {
  level_capacity : Z; spread_over : Z; least_load : Z; load : Z; share : Z; sub_capacity : Z }.

Inductive shape :=
| Base (sizes : base_sizes)
| Bottom (sizes : buffer_sizes)
| Over (sizes : buffer_sizes) (level : level_sizes) (sub below : shape).

(** A buffer of the spine, the level under it, and the shape of that level's subtreaps. *)
Record storey := { its_buffer : buffer_sizes; its_level : level_sizes; its_sub : shape }.
Record geometry := {
  storeys : nat -> storey; head_capacity : Z; too_many_kills : Z -> Z -> bool }.

Definition ceiling (a b : Z) := - (- a / b).

Definition first_rank (z : base_sizes) (lifted : bool) (length : Z) :=
  if lifted then base_fill z else ceiling (base_fill z * length) (base_capacity z).

Definition keep (z : buffer_sizes) (brought : Z) := Z.max (fill z) brought.
Definition front_overflows (z : buffer_sizes) (brought front : Z) :=
  keep z brought + fill z <? front.
Definition rear_overflows (z : buffer_sizes) (count : Z) := rear_size z <? count.
Definition wanted (z : buffer_sizes) (level : level_sizes) (brought elements : Z) :=
  Z.min (fill z) (Z.max (Z.max (2 * brought) (elements / share level)) 1).
Definition aims_again (wanted unseen : Z) := 2 * wanted <=? unseen.

Definition split_parts (z : level_sizes) (size : Z) := ceiling size (load z).
Definition spread_parts (z : level_sizes) (size : Z) :=
  let parts := size / least_load z in
  Z.max (if spread_over z <=? 2 * parts then spread_over z else parts) (split_parts z size).
Definition crowded (z : level_sizes) (count size : Z) := load z <? count + size.
Definition must_split (z : level_sizes) (count size : Z) := sub_capacity z <? count + size.
Definition must_spread (z : level_sizes) (capacity present count size : Z) :=
  (present <? spread_over z) && (present * load z <? count + size)
  || (2 * ceiling capacity (load z) <? present).
Definition shrank_little (before after : Z) := 2 * before <? 3 * after.
Definition has_spare (capacity count size : Z) := 4 * (count + size) <=? 3 * capacity.
Definition refilled_capacity (z : level_sizes) (size : Z) := Z.max (level_capacity z) (2 * size).

Definition small_head (g : geometry) := Z.max 1 (head_capacity g / 3).
Definition head_load (g : geometry) := head_capacity g / 2.
