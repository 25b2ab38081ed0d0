"""scripts/compare_drivers.py, on reports that a stand-in for vulkaninfo makes up."""

import json
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/compare_drivers.py"
# The "manifest" is the report itself.
VULKANINFO = """
import os, shutil, sys
if "--json" in sys.argv:
    shutil.copy(os.environ["VK_DRIVER_FILES"], sys.argv[-1])
"""
REGISTRY = """<registry><types><type name="Limits">
<member limittype="max"><name>maxThings</name></member>
<member limittype="min,pot"><name>granularity</name></member>
<member limittype="range"><name>sizes</name></member>
<member limittype="bitmask"><name>stages</name></member>
<member limittype="noauto"><name>vendorID</name></member>
</type></types></registry>"""
WEAK = {
    "extensions": {"VK_A": 1},
    "features": {"VkPhysicalDeviceVulkan13Features": {"one": True, "two": False}},
    "properties": {"Limits": {"maxThings": 4, "granularity": 16, "sizes": [1, 8], "stages": ["X"], "vendorID": 1}},
}
STRONG = {
    "extensions": {"VK_A": 1, "VK_B": 1},
    "features": {"OneFeatures": {"one": True}, "TwoFeatures": {"two": True}},
    "properties": {"Limits": {"maxThings": 5, "granularity": 4, "sizes": [0, 8], "stages": ["X", "Y"], "vendorID": 2}},
    "formats": {"VK_FORMAT_R8": {"VkFormatProperties": {"bufferFeatures": ["VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT"]}}},
}


def report(capabilities):
    return {"capabilities": {"device": capabilities}, "profiles": {"device": {"api-version": "1.3.0"}}}


def compare(ours, other, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (("ours", json.dumps(ours)), ("other", json.dumps(other)), ("vk.xml", REGISTRY)):
            Path(folder, name).write_text(text)
        options = ("--registry=vk.xml", "--vulkaninfo", shlex.join([sys.executable, "-c", VULKANINFO]))
        command = (sys.executable, SCRIPT, "ours", "other", *options, *arguments)
        finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return finished.returncode, (finished.stdout + finished.stderr).splitlines()


class CompareDrivers(unittest.TestCase):
    def test_lists_each_lead_of_the_other_driver(self):
        expected = [
            "extension VK_B",
            "feature two",
            "property maxThings: 5, against 4",
            "property granularity: 4, against 16",
            "property sizes: [0, 8], against [1, 8]",
            "property stages: Y",
            "format bufferFeatures VERTEX_BUFFER: R8",
        ]
        self.assertEqual(compare(report(WEAK), report(STRONG)), (1, expected))
        self.assertEqual(compare(report(STRONG), report(WEAK)), (0, ["Nothing is missing."]))

    def test_a_profile_needs_one_of_its_alternatives(self):
        profiles = {
            "capabilities": {"weak": WEAK, "strong": STRONG, "b": {"extensions": {"VK_B": 1}}},
            "profiles": {"P": {"api-version": "1.4.0", "capabilities": [["strong", "weak"], "b"]}},
        }
        expected = ["P: version 1.4.0, against 1.3.0", "P: extension VK_B"]
        self.assertEqual(compare(report(WEAK), profiles, "--profile=P"), (1, expected))

    def test_a_property_that_the_registry_lacks_is_an_error(self):
        status, lines = compare(report(WEAK), report({"properties": {"Limits": {"novel": 1}}}))
        self.assertEqual(status, 2)
        self.assertIn("does not know novel", lines[0])


if __name__ == "__main__":
    unittest.main()
