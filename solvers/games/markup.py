from anynash_view.markup import MOST_SHOWN, listing, panel, span, table  # noqa: F401
