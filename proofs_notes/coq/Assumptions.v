(** `make theorems` demands that each answer be "Closed under the global context". *)
From XTreap Require Import Statement Correctness Buffers Levels.

Definition correctness : queue_is_correct := the_queue_is_correct.
Print Assumptions correctness.

Print Assumptions no_step_makes_a_cell.
Print Assumptions an_insert_pays_for_trims_and_sends.
Print Assumptions a_take_adds_no_potential.
Print Assumptions a_flush_up_leaves_no_potential.
Print Assumptions new_subtreaps_have_no_excess.
Print Assumptions a_piece_pays_for_splits.
Print Assumptions a_batch_pays_for_shrinks_and_overflows.
