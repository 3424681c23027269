"""The rules that decide whether a zone may be covered."""
