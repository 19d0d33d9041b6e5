"""The queues that the x-treap is compared with, and merge sort as a yardstick."""
