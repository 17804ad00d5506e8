"""Reading the JSON result of a rock slope."""


def said(result, words):
    return any(words in sentence for sentence in [result["headline"], *result["warnings"]])
