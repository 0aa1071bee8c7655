"""What the solids say of each other: which touch, how they are fastened, and which is in the way."""
