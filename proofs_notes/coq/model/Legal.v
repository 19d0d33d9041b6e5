(** The geometries that the theorem is about. The proof needs only that no rear's size is
    negative. The other conditions keep the code from dividing by zero or selecting rank 0. *)
From XTreap Require Export Policy.

Definition legal_buffer (z : buffer_sizes) := (1 <=? fill z) && (1 <=? rear_size z).
Definition legal_level (z : level_sizes) :=
  (2 <=? level_capacity z) && forallb (Z.leb 1) [spread_over z; least_load z; load z; share z].

Fixpoint legal_shape (s : shape) :=
  match s with
  | Base z => (1 <=? base_fill z) && (1 <=? base_capacity z)
  | Bottom z => legal_buffer z
  | Over z level sub below =>
      legal_buffer z && legal_level level && legal_shape sub && legal_shape below
  end.

Definition legal_storey (s : storey) :=
  legal_buffer (its_buffer s) && legal_level (its_level s) && legal_shape (its_sub s).
Definition legal_head (g : geometry) := 2 <=? head_capacity g.
