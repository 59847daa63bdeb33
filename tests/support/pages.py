"""Reading the page of a run."""

import base64
import io
import re
from html.parser import HTMLParser

import numpy as np
from PIL import Image


class Figure:
    def __init__(self):
        self.pictures, self.labels, self.curves, self.legend = [], [], [], []
        self.caption = ""


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.attributes, self.figures, self.open = set(), [], [], []
        self.text = ""
        self.feed(file.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        self.open.append(tag)
        if tag == "figure":
            self.figures.append(Figure())
        elif tag == "image":
            png = base64.b64decode(dict(attributes)["href"].split(",")[1], validate=True)
            self.figures[-1].pictures.append(np.array(Image.open(io.BytesIO(png)), dtype=int))
        elif tag == "polyline":
            numbers = re.split("[ ,]", dict(attributes)["points"])[:-1]
            self.figures[-1].curves.append(np.array(numbers, dtype=float).reshape(-1, 2))

    def handle_endtag(self, tag):
        assert self.open.pop() == tag or tag == "html"

    def handle_data(self, data):
        if "style" not in self.open:
            self.text += data + " "
        if "figcaption" in self.open:
            self.figures[-1].caption += data
        elif "text" in self.open:
            self.figures[-1].labels.append(data)
        elif "span" in self.open:
            self.figures[-1].legend.append(data)

    def titled(self, title):
        return [figure for figure in self.figures if figure.caption.startswith(title + ".")]
