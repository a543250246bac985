"""`pedca edit` serves a local web page on which a scenario is drawn and run."""
