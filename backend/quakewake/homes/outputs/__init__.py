"""What leaves a home: Web Push to its phones, and MQTT and webhooks to the operator's systems."""
