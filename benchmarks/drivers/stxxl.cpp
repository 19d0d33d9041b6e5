// STXXL's priority queue. It has no decrease-key, so every update is pushed, and a bit for each key
// tells a stale copy. Compile with -DBUDGET_MIB=..., the RAM for the queue and its two pools.
// With a directory it uses direct I/O on a file there; without one, its "disk" is RAM.
#include <stxxl/priority_queue>

#include "workload.hpp"

std::ostream& operator<<(std::ostream& out, const Element& element) { return out << element.key; }

struct Later {
    bool operator()(const Element& left, const Element& right) const { return right < left; }
    Element min_value() const { return {INT64_MAX, INT64_MAX}; }
};

constexpr size_t BUDGET = size_t(BUDGET_MIB) << 20, POOL = BUDGET / 8;
// The most elements, in units of 1024: 8 times the budget.
constexpr size_t MOST = 8 * BUDGET / sizeof(Element) / 1024;

class Queue {
    stxxl::PRIORITY_QUEUE_GENERATOR<Element, Later, BUDGET - 2 * POOL, MOST>::result queue;
    std::vector<bool> extracted;

public:
    // Distinct keys need no bits.
    explicit Queue(size_t keys) : queue(POOL, POOL), extracted(keys) {}

    void update(const Element& element) { queue.push(element); }

    bool extract_min(Element& least) {
        while (!queue.empty()) {
            least = queue.top();
            queue.pop();
            if (extracted.empty()) return true;
            if (!extracted[least.key]) return extracted[least.key] = true;
        }
        return false;
    }
};

int main(int count, char** arguments) {
    Workload workload(count, arguments);
    stxxl::config::get_instance()->add_disk(
        count > 3 ? stxxl::disk_config(std::string(arguments[3]) + "/stxxl", 0,
                                       "syscall unlink direct=on")
                  : stxxl::disk_config("memory", 0, "memory"));
    auto* queue = new Queue(workload.distinct ? 0 : workload.keys());
    workload.run(*queue);
    delete queue;
}
