(** batch.py and log.py *)
From XTreap Require Export Runs.

Record batch := Batch { kills : run; elements : run }.

Definition size (b : batch) := len (kills b) + len (elements b).
Definition keys_before (k : Z) (b : batch) := Batch (before k (kills b)) (before k (elements b)).
Definition keys_from (k : Z) (b : batch) := Batch (from k (kills b)) (from k (elements b)).
Definition keys (b : batch) := ascending Z.leb (map key (kills b ++ elements b)).
Definition greatest_key (b : batch) := fold_right Z.max INT_MIN (keys b).
Definition key_beyond (passed : Z) (b : batch) := find (fun k => passed <? k) (keys b).

(** The least key that is left after the shortest piece of [count] cells, if any is. *)
Definition key_after (count : Z) (b : batch) :=
  key_beyond (nth (Z.to_nat (count - 1)) (keys b) INT_MAX) b.

Definition compose (newer older : batch) :=
  Batch (merge (kills newer) (kills older))
        (merge (elements newer) (cancel (kills newer) (elements older))).

(** A treap that is [last] has no older copy of a key outside it, so kills end there. *)
Definition leaving (last : bool) (b : batch) := if last then Batch [] (elements b) else b.

(** In a log, the kill (-reach, key) cancels its key in the first [reach] elements. *)
Record log := Log { stamps : run; entries : run }.

Definition add_kills (keys : run) (l : log) :=
  Log (stamps l ++ stamp (- len (entries l)) keys) (entries l).
Definition add_elements (r : run) (l : log) := Log (stamps l) (entries l ++ r).

Fixpoint unreached (stamps : run) (position : Z) (r : run) :=
  match r with
  | [] => []
  | e :: rest =>
      (if existsb (fun c => (key c =? key e) && (position <? - priority c)) stamps then [] else [e])
      ++ unreached stamps (position + 1) rest
  end.
Definition survivors (l : log) := unreached (stamps l) 0 (entries l).

(** The log as a batch, with more elements that no kill reaches. *)
Definition resolved (newer : run) (l : log) :=
  Batch (sort (stamp EVERYWHERE (stamps l))) (sort (survivors l ++ newer)).
