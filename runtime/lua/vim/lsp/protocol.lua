-- The constants of the Language Server Protocol, and what the editor tells servers that it can do.

local M = {}

--- A table from each name to its number, and back.
---@param names string
---@param first? integer
---@return table
local function numbered(names, first)
  local result, number = {}, first or 1
  for name in names:gmatch('%S+') do
    result[name], result[number] = number, name
    number = number + 1
  end
  return result
end

---@param map table
---@return table
local function both_ways(map)
  local result = {}
  for name, value in pairs(map) do
    result[name], result[value] = value, name
  end
  return result
end

M.CodeActionTriggerKind = numbered('Invoked Automatic')
M.CompletionItemKind = numbered([[Text Method Function Constructor Field Variable Class Interface Module Property Unit
  Value Enum Keyword Snippet Color File Reference Folder EnumMember Constant Struct Event Operator TypeParameter]])
M.CompletionTag = numbered('Deprecated')
M.CompletionTriggerKind = numbered('Invoked TriggerCharacter TriggerForIncompleteCompletions')
M.DiagnosticSeverity = numbered('Error Warning Information Hint')
M.DiagnosticTag = numbered('Unnecessary Deprecated')
M.DocumentHighlightKind = numbered('Text Read Write')
M.FileChangeType = numbered('Created Changed Deleted')
M.InitializeError = numbered('unknownProtocolVersion')
M.InsertTextFormat = numbered('PlainText Snippet')
M.MessageType = numbered('Error Warning Info Log Debug')
M.SymbolKind = numbered([[File Module Namespace Package Class Method Property Field Constructor Enum Interface Function
  Variable Constant String Number Boolean Array Object Key Null EnumMember Struct Event Operator TypeParameter]])
M.TextDocumentSaveReason = numbered('Manual AfterDelay FocusOut')
M.TextDocumentSyncKind = numbered('None Full Incremental', 0)
M.WatchKind = both_ways({ Create = 1, Change = 2, Delete = 4 })
M.MarkupKind = both_ways({ PlainText = 'plaintext', Markdown = 'markdown' })
M.ResourceOperationKind = both_ways({ Create = 'create', Rename = 'rename', Delete = 'delete' })
M.FailureHandlingKind = both_ways({
  Abort = 'abort',
  Transactional = 'transactional',
  TextOnlyTransactional = 'textOnlyTransactional',
  Undo = 'undo',
})
M.CodeActionKind = both_ways({
  Empty = '',
  QuickFix = 'quickfix',
  Refactor = 'refactor',
  RefactorExtract = 'refactor.extract',
  RefactorInline = 'refactor.inline',
  RefactorRewrite = 'refactor.rewrite',
  Source = 'source',
  SourceOrganizeImports = 'source.organizeImports',
})
M.ErrorCodes = both_ways({
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  InternalError = -32603,
  ServerNotInitialized = -32002,
  UnknownErrorCode = -32001,
  RequestCancelled = -32800,
  ContentModified = -32801,
  ServerCancelled = -32802,
  RequestFailed = -32803,
})

--- Every method by prefix. After `=` comes the path of the server capability that it needs.
local methods = {
  [''] = 'initialize initialized shutdown exit',
  ['$/'] = 'cancelRequest logTrace progress setTrace',
  ['callHierarchy/'] = 'incomingCalls outgoingCalls',
  ['client/'] = 'registerCapability unregisterCapability',
  ['codeAction/'] = 'resolve=codeActionProvider.resolveProvider',
  ['codeLens/'] = 'resolve=codeLensProvider.resolveProvider',
  ['completionItem/'] = 'resolve=completionProvider.resolveProvider',
  ['documentLink/'] = 'resolve=documentLinkProvider.resolveProvider',
  ['inlayHint/'] = 'resolve=inlayHintProvider.resolveProvider',
  ['notebookDocument/'] = 'didChange didClose didOpen didSave',
  ['telemetry/'] = 'event',
  ['textDocument/'] = [[codeAction=codeActionProvider codeLens=codeLensProvider colorPresentation
    completion=completionProvider declaration=declarationProvider definition=definitionProvider
    diagnostic=diagnosticProvider didChange=textDocumentSync didClose=textDocumentSync.openClose
    didOpen=textDocumentSync.openClose didSave=textDocumentSync.save documentColor=colorProvider
    documentHighlight=documentHighlightProvider documentLink=documentLinkProvider documentSymbol=documentSymbolProvider
    foldingRange=foldingRangeProvider formatting=documentFormattingProvider hover=hoverProvider
    implementation=implementationProvider inlayHint=inlayHintProvider inlineCompletion=inlineCompletionProvider
    inlineValue=inlineValueProvider linkedEditingRange=linkedEditingRangeProvider moniker=monikerProvider
    onTypeFormatting=documentOnTypeFormattingProvider prepareCallHierarchy=callHierarchyProvider
    prepareRename=renameProvider.prepareProvider prepareTypeHierarchy=typeHierarchyProvider publishDiagnostics
    rangeFormatting=documentRangeFormattingProvider rangesFormatting=documentRangeFormattingProvider.rangesSupport
    references=referencesProvider rename=renameProvider selectionRange=selectionRangeProvider
    semanticTokens/full=semanticTokensProvider semanticTokens/full/delta=semanticTokensProvider.full.delta
    semanticTokens/range=semanticTokensProvider.range signatureHelp=signatureHelpProvider
    typeDefinition=typeDefinitionProvider willSave=textDocumentSync.willSave
    willSaveWaitUntil=textDocumentSync.willSaveWaitUntil]],
  ['typeHierarchy/'] = 'subtypes supertypes',
  ['window/'] = [[logMessage showDocument showMessage showMessageRequest workDoneProgress/cancel
    workDoneProgress/create]],
  ['workspace/'] = [[applyEdit codeLens/refresh configuration diagnostic=diagnosticProvider.workspaceDiagnostics
    diagnostic/refresh didChangeConfiguration didChangeWatchedFiles
    didChangeWorkspaceFolders=workspace.workspaceFolders.changeNotifications
    didCreateFiles=workspace.fileOperations.didCreate didDeleteFiles=workspace.fileOperations.didDelete
    didRenameFiles=workspace.fileOperations.didRename executeCommand=executeCommandProvider foldingRange/refresh
    inlayHint/refresh inlineValue/refresh semanticTokens/refresh symbol=workspaceSymbolProvider textDocumentContent
    textDocumentContent/refresh willCreateFiles=workspace.fileOperations.willCreate
    willDeleteFiles=workspace.fileOperations.willDelete willRenameFiles=workspace.fileOperations.willRename
    workspaceFolders=workspace.workspaceFolders]],
  ['workspaceSymbol/'] = 'resolve=workspaceSymbolProvider.resolveProvider',
}

--- Method names by identifier, such as `textDocument_hover` and `dollar_progress`.
---@type table<string, string>
M.Methods = {}

---@type table<string, string[]>
M._request_name_to_capability = {}

for prefix, list in pairs(methods) do
  for name, path in list:gmatch('([^%s=]+)=?(%S*)') do
    local method = prefix .. name
    M.Methods[method:gsub('^%$', 'dollar'):gsub('/', '_')] = method
    M._request_name_to_capability[method] = path ~= '' and vim.split(path, '.', { plain = true }) or nil
  end
end

---@param list any[]
---@return { valueSet: integer[] }
local function value_set(list)
  local values = {}
  for number = 1, #list do
    values[number] = number
  end
  return { valueSet = values }
end

---@param names string
---@return string[]
local function words(names)
  return vim.split(names, '%s+')
end

--- What the editor tells a server that it can do.
---@return lsp.ClientCapabilities
function M.make_client_capabilities()
  local action_kinds = words([[quickfix refactor refactor.extract refactor.inline refactor.rewrite source
    source.organizeImports]])
  table.insert(action_kinds, 1, '')
  return {
    general = { positionEncodings = words('utf-8 utf-16 utf-32') },
    textDocument = {
      callHierarchy = { dynamicRegistration = false },
      codeAction = {
        dynamicRegistration = true,
        codeActionLiteralSupport = { codeActionKind = { valueSet = action_kinds } },
        dataSupport = true,
        isPreferredSupport = true,
        resolveSupport = { properties = words('edit command') },
      },
      codeLens = { dynamicRegistration = false, resolveSupport = { properties = words('command') } },
      completion = {
        dynamicRegistration = false,
        completionItem = {
          commitCharactersSupport = false,
          deprecatedSupport = true,
          documentationFormat = words('markdown plaintext'),
          preselectSupport = false,
          resolveSupport = { properties = words('additionalTextEdits command') },
          snippetSupport = true,
          tagSupport = value_set(M.CompletionTag),
        },
        completionItemKind = value_set(M.CompletionItemKind),
        completionList = { itemDefaults = words('editRange insertTextFormat insertTextMode data') },
        contextSupport = true,
      },
      declaration = { linkSupport = true },
      definition = { dynamicRegistration = true, linkSupport = true },
      diagnostic = { dynamicRegistration = false, tagSupport = value_set(M.DiagnosticTag) },
      documentHighlight = { dynamicRegistration = false },
      documentSymbol = {
        dynamicRegistration = false,
        hierarchicalDocumentSymbolSupport = true,
        symbolKind = value_set(M.SymbolKind),
      },
      foldingRange = {
        dynamicRegistration = false,
        foldingRange = { collapsedText = true },
        foldingRangeKind = { valueSet = words('comment imports region') },
        lineFoldingOnly = true,
      },
      formatting = { dynamicRegistration = true },
      hover = { dynamicRegistration = true, contentFormat = words('markdown plaintext') },
      implementation = { linkSupport = true },
      inlayHint = {
        dynamicRegistration = true,
        resolveSupport = { properties = words('textEdits tooltip location command') },
      },
      publishDiagnostics = { dataSupport = true, relatedInformation = true, tagSupport = value_set(M.DiagnosticTag) },
      rangeFormatting = { dynamicRegistration = true, rangesSupport = true },
      references = { dynamicRegistration = false },
      rename = { dynamicRegistration = true, prepareSupport = true },
      semanticTokens = {
        dynamicRegistration = false,
        augmentsSyntaxTokens = true,
        formats = words('relative'),
        multilineTokenSupport = false,
        overlappingTokenSupport = true,
        requests = { full = { delta = true }, range = true },
        serverCancelSupport = false,
        tokenModifiers = words([[declaration definition readonly static deprecated abstract async modification
          documentation defaultLibrary]]),
        tokenTypes = words(
          [[namespace type class enum interface struct typeParameter parameter variable property
          enumMember event function method macro keyword modifier comment string number regexp operator decorator]]
        ),
      },
      signatureHelp = {
        dynamicRegistration = false,
        signatureInformation = {
          activeParameterSupport = true,
          documentationFormat = words('markdown plaintext'),
          parameterInformation = { labelOffsetSupport = true },
        },
      },
      synchronization = { dynamicRegistration = false, didSave = true, willSave = true, willSaveWaitUntil = true },
      typeDefinition = { linkSupport = true },
      typeHierarchy = { dynamicRegistration = false },
    },
    window = {
      showDocument = { support = true },
      showMessage = { messageActionItem = { additionalPropertiesSupport = true } },
      workDoneProgress = true,
    },
    workspace = {
      applyEdit = true,
      codeLens = { refreshSupport = true },
      configuration = true,
      diagnostics = { refreshSupport = true },
      didChangeConfiguration = { dynamicRegistration = false },
      didChangeWatchedFiles = { dynamicRegistration = true, relativePatternSupport = true },
      fileOperations = {
        didCreate = true,
        didDelete = true,
        didRename = true,
        willCreate = true,
        willDelete = true,
        willRename = true,
      },
      foldingRange = { refreshSupport = true },
      inlayHint = { refreshSupport = true },
      semanticTokens = { refreshSupport = true },
      symbol = { dynamicRegistration = false, symbolKind = value_set(M.SymbolKind) },
      workspaceEdit = { resourceOperations = words('rename create delete'), failureHandling = 'transactional' },
      workspaceFolders = true,
    },
  }
end

--- Spells out `textDocumentSync`, which a server may give as one number or not at all.
---@param capabilities table
---@return lsp.ServerCapabilities?
---@return string? failure
function M.resolve_capabilities(capabilities)
  local sync = capabilities.textDocumentSync
  if sync == nil or type(sync) == 'number' and M.TextDocumentSyncKind[sync] then
    capabilities.textDocumentSync = {
      change = sync or 0,
      openClose = sync ~= nil,
      save = { includeText = false },
      willSave = false,
      willSaveWaitUntil = false,
    }
  elseif type(sync) ~= 'table' then
    return nil, 'Invalid textDocumentSync: ' .. tostring(sync)
  end
  return capabilities
end

return M
