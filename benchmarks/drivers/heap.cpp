// A 4-ary heap in RAM, with an array from each key to its place for decrease-key.
#include "workload.hpp"

class Heap {
    static constexpr uint32_t ABSENT = UINT32_MAX;
    std::vector<Element> elements;
    std::vector<uint32_t> places;

    void put(size_t place, const Element& element) {
        elements[place] = element;
        places[element.key] = place;
    }

public:
    explicit Heap(size_t keys) : places(keys, ABSENT) {}

    void update(const Element& element) {
        size_t place = places[element.key];
        if (place == ABSENT) {
            place = elements.size();
            elements.push_back(element);
        } else if (!(element < elements[place])) {
            return;
        }
        for (; place > 0 && element < elements[(place - 1) / 4]; place = (place - 1) / 4)
            put(place, elements[(place - 1) / 4]);
        put(place, element);
    }

    bool extract_min(Element& least) {
        if (elements.empty()) return false;
        least = elements.front();
        Element last = elements.back();
        elements.pop_back();
        size_t place = 0, size = elements.size();
        for (size_t first = 1; first < size; first = 4 * place + 1) {
            auto children = elements.begin() + first;
            auto child = std::min_element(children, children + std::min<size_t>(4, size - first));
            if (!(*child < last)) break;
            put(place, *child);
            place = child - elements.begin();
        }
        if (size > 0) put(place, last);
        places[least.key] = ABSENT;
        return true;
    }
};

int main(int count, char** arguments) {
    Workload workload(count, arguments);
    Heap heap(workload.keys());
    workload.run(heap);
}
