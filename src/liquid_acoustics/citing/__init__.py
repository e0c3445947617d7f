"""The works behind rows and answers, in the usual citation formats."""
