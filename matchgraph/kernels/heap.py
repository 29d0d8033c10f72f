"""A binary min-heap of small integers whose keys can be lowered."""

from typing import Any, NamedTuple

import numpy as np

from matchgraph.kernels.arrays import INFINITY, NONE, Array, as_index


class Heap(NamedTuple):
    keys: Array  # by slot; the least is in slot 0
    items: Array  # by slot
    slot_of_item: Array  # NONE for an item outside the heap
    size: Array  # one element


def empty_heap(capacity: int, dtype: Any = np.float64) -> Heap:
    """Return a heap for the items 0 to `capacity - 1`."""
    return Heap(
        np.empty(capacity, dtype),
        np.empty(capacity, np.uint32),
        np.full(capacity, NONE, np.int32),
        np.zeros(1, np.int64),
    )


def least_key(heap: Heap) -> Any:
    """Return the least key, or infinity if the heap is empty."""
    return heap.keys[0] if heap.size[0] else INFINITY


def push(heap: Heap, item: int, key: Any) -> None:
    """Insert `item`, or lower its key."""
    slot = as_index(heap.slot_of_item[item])
    if slot == NONE:
        slot = heap.size[0]
        heap.size[0] += 1
    while slot > 0:
        parent = (slot - 1) >> 1
        if not key < heap.keys[parent]:
            break
        _place(heap, slot, heap.items[parent], heap.keys[parent])
        slot = parent
    _place(heap, slot, item, key)


def pop(heap: Heap) -> int:
    """Remove and return the item with the least key."""
    least = heap.items[0]
    heap.size[0] -= 1
    size = heap.size[0]
    item, key = heap.items[size], heap.keys[size]
    slot, child = 0, 1
    while child < size:
        # Slot `size` still holds the item being sunk, so the right child can always be read.
        child += heap.keys[child + 1] < heap.keys[child]
        if not heap.keys[child] < key:
            break
        _place(heap, slot, heap.items[child], heap.keys[child])
        slot, child = child, 2 * child + 1
    _place(heap, slot, item, key)
    heap.slot_of_item[least] = NONE
    return as_index(least)


def clear(heap: Heap) -> None:
    """Remove every item, in time proportional to their number."""
    for slot in range(heap.size[0]):
        heap.slot_of_item[heap.items[slot]] = NONE
    heap.size[0] = 0


def _place(heap: Heap, slot: int, item: int, key: Any) -> None:
    heap.keys[slot] = key
    heap.items[slot] = item
    heap.slot_of_item[item] = slot
