"""Whether a zone may be covered."""
