"""Downloading secondary series. No other room calls a weather service."""
