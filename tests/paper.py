"""Reading PDFs back."""

import pypdfium2
import zxingcpp


def pages(pdf):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(pdf)]


def words(pdf):
    return " ".join(pages(pdf))


def codes(pdf):
    """The QR codes on each page, as a scanner would see them at 150 dpi."""
    images = (page.render(scale=150 / 72).to_pil() for page in pypdfium2.PdfDocument(pdf))
    return [[code.text for code in zxingcpp.read_barcodes(page, zxingcpp.BarcodeFormat.QRCode)] for page in images]
