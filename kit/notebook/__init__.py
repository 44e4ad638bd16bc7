"""What a lesson or an exercise switches on in the student's notebook; `import kit` does none."""
