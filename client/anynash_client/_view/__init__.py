"""What a job means, worked out once for everything that shows one.

`view_of` turns a job's JSON into a small model of sentences, tables and charts. The terminal and
the notebooks only lay that out.

The client and the library are installed apart, and each needs this folder. So it uses nothing but
the standard library, and the library has it too, by a link, under the name `anynash_view`.
"""

from .answers import view_of
from .claims import claim_of, summary_of
from .notebook import html_of
from .profiles import by_label, frame_of, profile_line

__all__ = ["by_label", "claim_of", "frame_of", "html_of", "profile_line", "summary_of", "view_of"]
