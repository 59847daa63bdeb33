"""The program and its system libraries. It lies apart from `advecta`, which is slower to import."""
