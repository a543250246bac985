"""The five papers, the validation against measured crowds and standards, and their claims."""
