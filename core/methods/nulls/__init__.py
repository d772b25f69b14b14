"""Phase-only nulls and levels (Zhang, He, Liao, Zhang and Yang)."""
