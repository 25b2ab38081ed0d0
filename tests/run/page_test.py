"""The HTML report works in Chromium, from a file that has been moved away from all others."""

# Selenium has no types for most of its calls.
# mypy: allow-untyped-calls

import os
import shutil
import sys
import unittest

from support import OFFSCREEN, RUN, ScratchTest

SKIPPED = 77  # As CMakeLists.txt has it.
try:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
    from selenium.webdriver.common.by import By
    from selenium.webdriver.common.keys import Keys
    from selenium.webdriver.remote.webelement import WebElement
except ImportError:
    print("This test needs Selenium: python3-selenium on Debian.")
    sys.exit(SKIPPED)

LABEL = '</script><img src=x onerror="document.title=1">&amp; %DATA% 木'
EXPECT = (RUN, "--frames", "out", "--expect", "golden")
MAGENTA = [255, 0, 255]
FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
# Where a pixel of the 96x64 scene is, from the middle of a canvas that it fits.
PLACE = "const scale = parseInt(document.getElementById('zoom-text').textContent) / 100;" + (
    "const [x, y] = [(arguments[1] + 0.5 - 48) * scale, (arguments[2] + 0.5 - 32) * scale];"
)
COLOUR = PLACE + "const c = arguments[0];" + (
    "return [...c.getContext('2d').getImageData(c.width / 2 + x, c.height / 2 + y, 1, 1).data].slice(0, 3)"
)


class Page(ScratchTest):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or ""
        for flag in [*FLAGS.split(), "disable-sync", "window-size=1500,1000", *["no-sandbox"] * (os.geteuid() == 0)]:
            options.add_argument(f"--{flag}")
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver") or ""), options=options)
        cls.addClassCleanup(cls.browser.quit)
        cls.browser.implicitly_wait(60)

    def open_report(self, before: list[str], after: list[str], capture: str = "read") -> None:
        self.execute(*EXPECT, "--update", "--capture", capture, "--", OFFSCREEN, *before)
        self.execute(*EXPECT, "--", OFFSCREEN, *after, status=1, TREE=LABEL)
        page = (self.folder / "out/scoria-report.html").rename(self.folder / "tmp/moved.html")
        self.browser.get(page.as_uri())
        self.browser.find_element(By.CSS_SELECTOR, "#images button")

    def tearDown(self) -> None:
        self.assertEqual([entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"], [])

    def element(self, name: str) -> WebElement:
        return self.browser.find_element(By.ID, name)

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map(each => each.innerText)"
        return list(self.browser.execute_script(script, selector))

    def colour(self, canvas: str, x: int, y: int) -> list[int]:
        return list(self.browser.execute_script(COLOUR, self.element(canvas), x, y))

    def click(self, canvas: str, x: int, y: int) -> None:
        offset = self.browser.execute_script(PLACE + "return [x, y]", None, x, y)
        actions = webdriver.ActionChains(self.browser, 0)
        actions.move_to_element_with_offset(self.element(canvas), *offset).click().perform()

    def test_a_click_gives_the_values_and_the_draws_of_a_pixel(self) -> None:
        self.open_report(["scene:1:buffer", "scene:100:buffer"], ["scene:1:buffer", "scene:90:buffer"])
        self.assertEqual(self.texts("#images li"), ["✗ read-main_view-000001.png", "✓ read-main_view-000000.png"])
        self.assertEqual(self.element("place").text, "Pixel (60, 10) differs")
        self.click("difference", 66, 25)
        self.assertEqual(self.element("place").text, "Pixel (66, 25) differs")
        self.assertEqual(self.texts("#values .fault"), ["100 (0.392)", "90 (0.353)"])
        writers = ["clear at the start of a render pass", "draw 0", "draw 1", "draw 3"]
        self.assertEqual(self.texts("#writers strong"), writers)
        self.assertIn(f'Labels: world > {LABEL}\nPipeline: "solid"', self.texts("#writers li")[2])
        self.assertIn('Labels: world > mist\nPipeline: "added"', self.texts("#writers li")[3])
        self.assertRegex(self.texts("#suspects li")[0], r"(?s)^draw 1.*Changed 200 of them, and 0 other")
        self.assertEqual((self.browser.title, self.texts("img")), ("1 of 2 images did not match", []))
        self.click("got", 5, 5)
        self.element("got").send_keys(Keys.ARROW_RIGHT)
        self.assertEqual((self.element("place").text, self.texts("#writers strong")[1:]), ("Pixel (6, 5)", ["draw 0"]))

    def test_the_panes_the_slider_and_the_zoom_show_the_pictures(self) -> None:
        self.open_report(["scene:100:buffer"], ["scene:90:buffer"])
        shown = [self.colour(canvas, 66, 15) for canvas in ("expected", "got", "difference")]
        self.assertEqual(shown, [[0, 100, 255], [0, 90, 255], MAGENTA])
        self.assertNotEqual(self.colour("difference", 50, 15), MAGENTA)
        for key, green in ((Keys.END, 100), (Keys.HOME, 90)):
            self.element("wipe").send_keys(key)
            self.assertEqual(self.colour("both", 66, 15), [0, green, 255])
        count = "const c = arguments[0], data = c.getContext('2d').getImageData(0, 0, c.width, c.height).data;" + (
            "return data.filter((value, index) => index % 4 == 1 && value == 90).length"
        )
        before = self.browser.execute_script(count, self.element("got"))
        self.element("zoom").send_keys(Keys.ARROW_RIGHT * 2)
        self.assertGreater(self.browser.execute_script(count, self.element("got")), 1.5 * before)

    def test_other_formats_and_other_faults(self) -> None:
        self.open_report(["store:4000000"], ["store:7", "scene:1:never"], capture="named")
        self.assertEqual(self.element("name").text, "named-ids-000000.npy, R32_UINT")
        self.assertEqual(self.texts("#values td"), ["4000000", "7"])
        self.assertEqual(self.texts("#writers strong"), ["dispatch 0", "dispatch 1"])
        self.browser.find_elements(By.CSS_SELECTOR, "#images button")[2].click()
        self.assertEqual(self.element("fault").text, "It is extra: there is no such golden image.")
        self.click("got", 65, 15)
        self.assertEqual(self.texts("#values th, #values td"), ["D", "none", "0.5"])


if __name__ == "__main__":
    if not shutil.which("chromium") or not shutil.which("chromedriver"):
        print("This test needs chromium and chromedriver on the PATH.")
        sys.exit(SKIPPED)
    unittest.main()
