"""Runs the extracted Coq model beside the queue's code, and demands equal states."""
