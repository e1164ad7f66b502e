"""The words that explain a market and its panels. The dialogs lay them out."""
