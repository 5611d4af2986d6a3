"""What each job does: it calls the API as a command would, and words the result for its page.

Each is the function named after its module. Paths are relative to the workbench's folder, the current one.
"""
