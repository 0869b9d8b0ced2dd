"""How much we agree to read. All are far above what a laboratory brings."""

MAX_FILE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20
MAX_CELLS = 5_000_000
MAX_PEAKS = 20_000  # of one signal
MAX_XML_DEPTH = 50
MAX_XML_TAGS = 2_000_000
MAX_PDF_PAGES = 500
MAX_PDF_DRAWING_BYTES = 16 * 2**20  # of all pages, pictures aside
