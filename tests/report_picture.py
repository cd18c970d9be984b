"""Remake the README's picture: python tests/report_picture.py demo/report.html docs/report.png"""

import base64
import io
import sys
from pathlib import Path

from PIL import Image

from report_support import chromium

WIDTH, HEIGHT, GAP = 1000, 1000, 12
TOP_OF = "return document.querySelector(arguments[0]).getBoundingClientRect().top"


def main(report, picture):
    """The headline figures, and beside them the population's charts."""
    sheet = Image.new("RGB", (2 * WIDTH + GAP, HEIGHT), "#dfe4e7")
    with chromium() as browser:
        screen = {"width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(Path(report).resolve().as_uri())
        for place, top in enumerate([0, browser.execute_script(TOP_OF, "#population") - 16]):
            clip = {"x": 0, "y": top, "width": WIDTH, "height": HEIGHT, "scale": 1}
            shot = browser.execute_cdp_cmd(
                "Page.captureScreenshot", {"clip": clip, "captureBeyondViewport": True}
            )
            page = Image.open(io.BytesIO(base64.b64decode(shot["data"])))
            sheet.paste(page, (place * (WIDTH + GAP), 0))
    sheet.quantize(128, Image.Quantize.FASTOCTREE).save(picture, optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
