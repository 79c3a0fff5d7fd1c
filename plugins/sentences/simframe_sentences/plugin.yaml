schema_version: 1
name: sentences
summary: Turns a column of text into the vectors of a pretrained sentence model.
min_kernel: "0.3"
components: [models, tables, text]
encoders:
  - id: sentences
    type: text
    summary: The vectors of a sentence model, run by ONNX Runtime, with each text's length and script.
    options:
      model:
        type: string
        default: Xenova/all-MiniLM-L6-v2
        help: A model's name on the Hugging Face hub, or a folder. It must have model.onnx and tokenizer.json.
      revision: {type: string, help: "A branch, tag or commit on the hub. By default the newest."}
      cache: {type: string, help: A folder in which vectors are kept for later runs. By default there is none.}
