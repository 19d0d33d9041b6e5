// A binary heap in JavaScript that speaks the line protocol.
//
//     xtreap fuzz --exec 'node examples/heap.js' --priorities float \
//         --also set_priority,peek_min,len,check
//     xtreap audit --exec 'node examples/heap.js' --priorities float
//
// Keys stay text, since a JavaScript number cannot hold every 64-bit integer.

"use strict";
const readline = require("node:readline");

class Heap {
  entries = []; // {key, priority}
  positions = new Map();
  cost = 0; // the entries placed

  update(key, priority) {
    const held = this.entries[this.positions.get(key)];
    if (held === undefined || priority < held.priority) this.setPriority(key, priority);
  }

  setPriority(key, priority) {
    this.settle({ key, priority }, this.positions.get(key) ?? this.entries.length);
  }

  delete(key) {
    const position = this.positions.get(key);
    const last = this.entries.pop();
    this.positions.delete(key);
    if (position < this.entries.length) this.settle(last, position);
  }

  // Put the entry in the hole at `position`, after moving the hole up or down as far as needed.
  settle(entry, position) {
    const { entries } = this;
    const moveHole = (to) => {
      this.place(entries[to], position);
      position = to;
    };
    while (position > 0 && entry.priority < entries[(position - 1) >> 1].priority) {
      moveHole((position - 1) >> 1);
    }
    for (let child; (child = 2 * position + 1) < entries.length; moveHole(child)) {
      if (entries[child + 1]?.priority < entries[child].priority) child += 1;
      if (entry.priority <= entries[child].priority) break;
    }
    this.place(entry, position);
  }

  place(entry, position) {
    this.cost += 1;
    this.entries[position] = entry;
    this.positions.set(entry.key, position);
  }

  firstOutOfOrder() {
    return this.entries.find((entry, at) => at && entry.priority < this.entries[(at - 1) >> 1].priority);
  }
}

const depth = (position) => 31 - Math.clz32(position + 1);
const number = (word) => Number(word.replace("inf", "Infinity"));
const show = (entry) => (entry ? `${entry.key} ${entry.priority}` : "empty");

let heap;
// A command that returns something is a question, and that is its answer.
const commands = {
  reset: () => void (heap = new Heap()),
  update: (key, priority) => heap.update(key, number(priority)),
  set_priority: (key, priority) => heap.setPriority(key, number(priority)),
  delete: (key) => heap.delete(key),
  peek_min: () => show(heap.entries[0]),
  extract_min: () => {
    const least = heap.entries[0];
    if (least) heap.delete(least.key);
    return show(least);
  },
  len: () => heap.entries.length,
  cost: () => heap.cost,
  potential: () => heap.entries.reduce((sum, _, position) => sum + depth(position), 0),
  bound: (name, size) => (["update", "set_priority"].includes(name) ? 1 + 2 * depth(+size) : 1),
  check: () => {
    const entry = heap.firstOutOfOrder();
    return entry ? `${show(entry)} is less than its parent` : "ok";
  },
};

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const [name, ...words] = line.split(" ");
  if (!(name in commands)) throw new Error(`there is no command ${name}`);
  const answer = commands[name](...words);
  if (answer !== undefined) console.log(String(answer));
});
