"""`popest report`: one offline HTML file, drawn from what may leave the warehouse."""
