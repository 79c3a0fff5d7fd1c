schema_version: 1
name: images
summary: Reads a folder of pictures, and turns pictures into numbers with no model and no download.
min_kernel: "0.3"
components: [tables]
readers:
  - id: image-folder
    summary: A folder of pictures, with those in its subfolders. It becomes one column, named image.
    folders: true
    suffixes: [.jpg, .jpeg, .png, .webp, .bmp, .gif, .tif, .tiff]
    example: simframe_images:example_folder
encoders:
  - id: pixels
    type: image
    default: true
    paths: true
    summary: Each picture's size, colour, brightness, contrast and sharpness, and the marks of JPEG's blocks.
    example: simframe_images:example
