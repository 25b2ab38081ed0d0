"""The layer check finds each kind of fault, in small made-up trees."""

import unittest

import check_layers


def faults(*edges):
    sources = {}
    for edge in edges:
        path, included = edge.split(" > ")
        sources[path] = sources.get(path, "") + f'#include "{included}"\n'
        sources.setdefault(included, "")
    return "\n".join(check_layers.faults(sources))


class Layers(unittest.TestCase):
    def test_includes_may_go_down_and_sideways(self):
        self.assertEqual(faults("src/a/x.cpp > src/b/y.hpp", "src/b/y.hpp > jit/z.hpp", "src/w.cpp > src/a/x.hpp"), "")

    def test_a_higher_layer_is_refused(self):
        self.assertIn("higher layer", faults("jit/a/x.cpp > src/b/y.hpp"))
        self.assertIn("higher layer", faults("icd/x.cpp > bench/y.hpp"))

    def test_a_cycle_is_found_at_any_depth(self):
        deep = ("jit/s/a/x.cpp > jit/s/b/x.hpp", "jit/s/b/y.cpp > jit/s/c/d/x.hpp", "jit/s/c/e/y.cpp > jit/s/a/y.hpp")
        for edge in deep:
            self.assertIn(edge.replace(">", "includes"), faults(*deep))
        self.assertIn("cycle", faults("src/x.cpp > src/a/x.hpp", "src/a/y.cpp > src/y.hpp"))

    def test_only_the_platform_layer_maps_memory(self):
        self.assertIn("base/platform", faults("src/a/x.cpp > sys/mman.h"))
        self.assertNotIn("belongs", faults("base/platform/x.cpp > sys/mman.h"))


if __name__ == "__main__":
    unittest.main()
