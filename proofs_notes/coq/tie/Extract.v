(** The model as OCaml. Numbers stay Coq's own. *)
From Coq Require Import Extraction ExtrOcamlBasic.
From XTreap Require Import Legal Queue Show.

Extraction Blacklist List Nat Queue Buffer.
Separate Extraction show step new_queue new_geometry legal_storey legal_head.
