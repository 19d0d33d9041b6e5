(* Runs the extracted model. It reads a letter and then numbers in binary, and answers a call with
   the whole state: the count of its words and then those, each in 8 bytes. *)
open BinNums

let positive digits =
  let add number digit = if digit = '1' then Coq_xI number else Coq_xO number in
  Seq.fold_left add Coq_xH (String.to_seq (String.sub digits 1 (String.length digits - 1)))

let number () =
  match Scanf.scanf " %s" Fun.id with
  | "0" -> Z0
  | text when text.[0] = '-' -> Zneg (positive (String.sub text 1 (String.length text - 1)))
  | text -> Zpos (positive text)

let numbers count = Array.init count (fun _ -> number ())
let letter () = Scanf.scanf " %c" Fun.id

let rec magnitude = function
  | Coq_xH -> 1L
  | Coq_xO half -> Int64.shift_left (magnitude half) 1
  | Coq_xI half -> Int64.succ (Int64.shift_left (magnitude half) 1)

let word = function Z0 -> 0L | Zpos p -> magnitude p | Zneg p -> Int64.neg (magnitude p)

let reply words =
  let out = Buffer.create 4096 in
  Buffer.add_int64_ne out (Int64.of_int (List.length words));
  List.iter (fun z -> Buffer.add_int64_ne out (word z)) words;
  Buffer.output_buffer stdout out;
  flush stdout

let verdict holds = reply [ (if holds then Zpos Coq_xH else Z0) ]

let buffer () =
  let n = numbers 2 in
  Policy.{ fill = n.(0); rear_size = n.(1) }

let level () =
  let n = numbers 6 in
  Policy.{ level_capacity = n.(0); spread_over = n.(1); least_load = n.(2);
           load = n.(3); share = n.(4); sub_capacity = n.(5) }

let rec shape () =
  match letter () with
  | 'c' ->
      let n = numbers 3 in
      Policy.(Base { base_fill = n.(0); base_front = n.(1); base_capacity = n.(2) })
  | 'b' -> Policy.Bottom (buffer ())
  | _ ->
      let sizes = buffer () in
      let under = level () in
      let sub = shape () in
      Policy.Over (sizes, under, sub, shape ())

let storey () =
  let its_buffer = buffer () in
  let its_level = level () in
  Policy.{ its_buffer; its_level; its_sub = shape () }

let call = function
  | 'u' -> let n = numbers 2 in Spec.Update (n.(0), n.(1))
  | 's' -> let n = numbers 2 in Spec.SetPriority (n.(0), n.(1))
  | 'd' -> Spec.Delete (number ())
  | 'p' -> Spec.PeekMin
  | _ -> Spec.ExtractMin

let rec counted = function Datatypes.O -> 0 | Datatypes.S fewer -> 1 + counted fewer

(* After a G: the geometry and the mode. Then each S adds a storey, until the next G. *)
let rec session () =
  let n = numbers 4 in
  let storeys = Hashtbl.create 8 in
  let g = Show.new_geometry (fun i -> Hashtbl.find storeys (counted i)) n.(0) n.(1) n.(2) in
  let rec serve queue =
    match letter () with
    | 'G' -> session ()
    | 'S' ->
        let added = storey () in
        Hashtbl.add storeys (Hashtbl.length storeys) added;
        verdict (Legal.legal_storey added);
        serve queue
    | kind -> (
        match Queue0.step g (n.(3) <> Z0) (call kind) queue with
        | Some (queue, answer) -> reply (Show.show g queue answer); serve queue
        | None -> failwith "a loop ran out of rounds")
  in
  verdict (Legal.legal_head g);
  serve (Queue0.new_queue g)

let () = try ignore (letter ()); session () with End_of_file -> ()
