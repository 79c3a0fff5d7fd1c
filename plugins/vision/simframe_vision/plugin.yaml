schema_version: 1
name: vision
summary: Turns pictures into the vectors of a pretrained vision model. It needs PyTorch.
min_kernel: "0.3"
heavy: true
components: [images, models, tables]
encoders:
  - id: vision
    type: image
    paths: true
    summary: The vectors of a vision model, with each picture's size, colour and sharpness.
    options:
      model:
        type: string
        default: facebook/dinov2-small
        help: A model's name on the Hugging Face hub, or a folder. It must have model.safetensors.
      revision: {type: string, help: "A branch, tag or commit on the hub. By default the newest."}
      cache: {type: string, help: A folder in which vectors are kept for later runs. By default there is none.}
