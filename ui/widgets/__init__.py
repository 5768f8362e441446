"""The forms, guesses, bars and progress view that the wizard and the editing panel share."""
