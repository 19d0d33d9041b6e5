(** `make theorems` demands that each answer be "Closed under the global context". *)
From XTreap Require Import Statement Correctness.

Definition correctness : queue_is_correct := the_queue_is_correct.
Print Assumptions correctness.
