"""Routes declared by their signatures, and the OpenAPI description that follows from them."""
