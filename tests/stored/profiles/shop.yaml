# What one shop's jobs have in common. A job takes these keys with `extends`, and may override any.
laser:
  kerf: 0.18
  sheet: {width: 600, height: 400, margin: 5}
  preset: lightburn
