"""Between the amplifier and the commands: checking electrodes, recording, and signals to play."""
