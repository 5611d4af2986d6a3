// Starts `tariff lsp` for VS Code.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("tariff").get("command"), args: ["lsp"] };
  client = new LanguageClient("tariff", "Tariff", server, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "tariff" })),
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.tariff") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
