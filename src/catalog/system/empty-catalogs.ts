import type { SystemRelation } from "./declaration.ts";

// The relations of pg_catalog for what Hunch lacks. Clients join them all the same.

const TABLES: SystemRelation[] = [
  {
    name: "pg_aggregate",
    oid: 2600,
    columns: `aggfnoid:regproc aggkind:char aggnumdirectargs:int2 aggtransfn:regproc aggfinalfn:regproc
      aggcombinefn:regproc aggserialfn:regproc aggdeserialfn:regproc aggmtransfn:regproc aggminvtransfn:regproc
      aggmfinalfn:regproc aggfinalextra:bool aggmfinalextra:bool aggfinalmodify:char aggmfinalmodify:char
      aggsortop:oid aggtranstype:oid aggtransspace:int4 aggmtranstype:oid aggmtransspace:int4 agginitval:text
      aggminitval:text`,
  },
  {
    name: "pg_amop",
    oid: 2602,
    columns: `oid:oid amopfamily:oid amoplefttype:oid amoprighttype:oid amopstrategy:int2 amoppurpose:char
      amopopr:oid amopmethod:oid amopsortfamily:oid`,
  },
  {
    name: "pg_amproc",
    oid: 2603,
    columns: "oid:oid amprocfamily:oid amproclefttype:oid amprocrighttype:oid amprocnum:int2 amproc:regproc",
  },
  { name: "pg_auth_members", oid: 1261, columns: "roleid:oid member:oid grantor:oid admin_option:bool" },
  {
    name: "pg_cast",
    oid: 2605,
    columns: "oid:oid castsource:oid casttarget:oid castfunc:oid castcontext:char castmethod:char",
  },
  {
    name: "pg_conversion",
    oid: 2607,
    columns: `oid:oid conname connamespace:oid conowner:oid conforencoding:int4 contoencoding:int4 conproc:regproc
      condefault:bool`,
  },
  {
    name: "pg_default_acl",
    oid: 826,
    columns: "oid:oid defaclrole:oid defaclnamespace:oid defaclobjtype:char defaclacl:_aclitem",
  },
  { name: "pg_enum", oid: 3501, columns: "oid:oid enumtypid:oid enumsortorder:float4 enumlabel" },
  {
    name: "pg_event_trigger",
    oid: 3466,
    columns: "oid:oid evtname evtevent evtowner:oid evtfoid:oid evtenabled:char evttags:_text",
  },
  {
    name: "pg_extension",
    oid: 3079,
    columns: `oid:oid extname extowner:oid extnamespace:oid extrelocatable:bool extversion:text extconfig:_oid
      extcondition:_text`,
  },
  {
    name: "pg_foreign_data_wrapper",
    oid: 2328,
    columns: "oid:oid fdwname fdwowner:oid fdwhandler:oid fdwvalidator:oid fdwacl:_aclitem fdwoptions:_text",
  },
  {
    name: "pg_foreign_server",
    oid: 1417,
    columns: "oid:oid srvname srvowner:oid srvfdw:oid srvtype:text srvversion:text srvacl:_aclitem srvoptions:_text",
  },
  { name: "pg_foreign_table", oid: 3118, columns: "ftrelid:oid ftserver:oid ftoptions:_text" },
  { name: "pg_inherits", oid: 2611, columns: "inhrelid:oid inhparent:oid inhseqno:int4 inhdetachpending:bool" },
  {
    name: "pg_init_privs",
    oid: 3394,
    columns: "objoid:oid classoid:oid objsubid:int4 privtype:char initprivs:_aclitem",
  },
  { name: "pg_largeobject", oid: 2613, columns: "loid:oid pageno:int4 data:bytea" },
  { name: "pg_largeobject_metadata", oid: 2995, columns: "oid:oid lomowner:oid lomacl:_aclitem" },
  {
    name: "pg_operator",
    oid: 2617,
    columns: `oid:oid oprname oprnamespace:oid oprowner:oid oprkind:char oprcanmerge:bool oprcanhash:bool oprleft:oid
      oprright:oid oprresult:oid oprcom:oid oprnegate:oid oprcode:regproc oprrest:regproc oprjoin:regproc`,
  },
  { name: "pg_opfamily", oid: 2753, columns: "oid:oid opfmethod:oid opfname opfnamespace:oid opfowner:oid" },
  { name: "pg_parameter_acl", oid: 6243, columns: "oid:oid parname:text paracl:_aclitem" },
  {
    name: "pg_partitioned_table",
    oid: 3350,
    columns: `partrelid:oid partstrat:char partnatts:int2 partdefid:oid partattrs:int2vector partclass:oidvector
      partcollation:oidvector partexprs:pg_node_tree`,
  },
  {
    name: "pg_policy",
    oid: 3256,
    columns: `oid:oid polname polrelid:oid polcmd:char polpermissive:bool polroles:_oid polqual:pg_node_tree
      polwithcheck:pg_node_tree`,
  },
  {
    name: "pg_publication",
    oid: 6104,
    columns: `oid:oid pubname pubowner:oid puballtables:bool pubinsert:bool pubupdate:bool pubdelete:bool
      pubtruncate:bool pubviaroot:bool`,
  },
  { name: "pg_publication_namespace", oid: 6237, columns: "oid:oid pnpubid:oid pnnspid:oid" },
  {
    name: "pg_publication_rel",
    oid: 6106,
    columns: "oid:oid prpubid:oid prrelid:oid prqual:pg_node_tree prattrs:int2vector",
  },
  {
    name: "pg_range",
    oid: 3541,
    columns: `rngtypid:oid rngsubtype:oid rngmultitypid:oid rngcollation:oid rngsubopc:oid rngcanonical:regproc
      rngsubdiff:regproc`,
  },
  { name: "pg_seclabel", oid: 3596, columns: "objoid:oid classoid:oid objsubid:int4 provider:text label:text" },
  {
    name: "pg_sequence",
    oid: 2224,
    columns: `seqrelid:oid seqtypid:oid seqstart:int8 seqincrement:int8 seqmax:int8 seqmin:int8 seqcache:int8
      seqcycle:bool`,
  },
  {
    name: "pg_shdepend",
    oid: 1214,
    columns: "dbid:oid classid:oid objid:oid objsubid:int4 refclassid:oid refobjid:oid deptype:char",
  },
  { name: "pg_shdescription", oid: 2396, columns: "objoid:oid classoid:oid description:text" },
  { name: "pg_shseclabel", oid: 3592, columns: "objoid:oid classoid:oid provider:text label:text" },
  {
    name: "pg_statistic",
    oid: 2619,
    columns: `starelid:oid staattnum:int2 stainherit:bool stanullfrac:float4 stawidth:int4 stadistinct:float4
      stakind1:int2 stakind2:int2 stakind3:int2 stakind4:int2 stakind5:int2 staop1:oid staop2:oid staop3:oid
      staop4:oid staop5:oid stacoll1:oid stacoll2:oid stacoll3:oid stacoll4:oid stacoll5:oid stanumbers1:_float4
      stanumbers2:_float4 stanumbers3:_float4 stanumbers4:_float4 stanumbers5:_float4 stavalues1:_text
      stavalues2:_text stavalues3:_text stavalues4:_text stavalues5:_text`,
  },
  {
    name: "pg_statistic_ext",
    oid: 3381,
    columns: `oid:oid stxrelid:oid stxname stxnamespace:oid stxowner:oid stxstattarget:int4 stxkeys:int2vector
      stxkind:_char stxexprs:pg_node_tree`,
  },
  {
    name: "pg_statistic_ext_data",
    oid: 3429,
    columns: "stxoid:oid stxdinherit:bool stxdndistinct:text stxddependencies:text stxdmcv:text stxdexpr:_text",
  },
  {
    name: "pg_subscription",
    oid: 6100,
    columns: `oid:oid subdbid:oid subskiplsn:text subname subowner:oid subenabled:bool subbinary:bool substream:bool
      subtwophasestate:char subdisableonerr:bool subconninfo:text subslotname subsynccommit:text
      subpublications:_text`,
  },
  { name: "pg_subscription_rel", oid: 6102, columns: "srsubid:oid srrelid:oid srsubstate:char srsublsn:text" },
  { name: "pg_transform", oid: 3576, columns: "oid:oid trftype:oid trflang:oid trffromsql:regproc trftosql:regproc" },
  {
    name: "pg_trigger",
    oid: 2620,
    columns: `oid:oid tgrelid:oid tgparentid:oid tgname tgfoid:oid tgtype:int2 tgenabled:char tgisinternal:bool
      tgconstrrelid:oid tgconstrindid:oid tgconstraint:oid tgdeferrable:bool tginitdeferred:bool tgnargs:int2
      tgattr:int2vector tgargs:bytea tgqual:pg_node_tree tgoldtable tgnewtable`,
  },
  { name: "pg_ts_config", oid: 3602, columns: "oid:oid cfgname cfgnamespace:oid cfgowner:oid cfgparser:oid" },
  { name: "pg_ts_config_map", oid: 3603, columns: "mapcfg:oid maptokentype:int4 mapseqno:int4 mapdict:oid" },
  {
    name: "pg_ts_dict",
    oid: 3600,
    columns: "oid:oid dictname dictnamespace:oid dictowner:oid dicttemplate:oid dictinitoption:text",
  },
  {
    name: "pg_ts_parser",
    oid: 3601,
    columns: `oid:oid prsname prsnamespace:oid prsstart:regproc prstoken:regproc prsend:regproc prsheadline:regproc
      prslextype:regproc`,
  },
  {
    name: "pg_ts_template",
    oid: 3764,
    columns: "oid:oid tmplname tmplnamespace:oid tmplinit:regproc tmpllexize:regproc",
  },
  { name: "pg_user_mapping", oid: 1418, columns: "oid:oid umuser:oid umserver:oid umoptions:_text" },
];

const VIEWS = {
  pg_available_extension_versions: `name version:text installed:bool superuser:bool trusted:bool relocatable:bool
    schema requires:_name comment:text`,
  pg_available_extensions: "name default_version:text installed_version:text comment:text",
  pg_group: "groname grosysid:oid grolist:_oid",
  pg_locks: `locktype:text database:oid relation:oid page:int4 tuple:int2 virtualxid:text transactionid:xid
    classid:oid objid:oid objsubid:int2 virtualtransaction:text pid:int4 mode:text granted:bool fastpath:bool
    waitstart:timestamptz`,
  pg_matviews: "schemaname matviewname matviewowner tablespace hasindexes:bool ispopulated:bool definition:text",
  pg_policies: "schemaname tablename policyname permissive:text roles:_name cmd:text qual:text with_check:text",
  pg_prepared_xacts: "transaction:xid gid:text prepared:timestamptz owner database",
  pg_publication_tables: "pubname schemaname tablename attnames:_name rowfilter:text",
  pg_replication_slots: `slot_name plugin slot_type:text datoid:oid database temporary:bool active:bool
    active_pid:int4 xmin:xid catalog_xmin:xid restart_lsn:text confirmed_flush_lsn:text wal_status:text
    safe_wal_size:int8 two_phase:bool`,
  pg_rules: "schemaname tablename rulename definition:text",
  pg_seclabels: `objoid:oid classoid:oid objsubid:int4 objtype:text objnamespace:oid objname:text provider:text
    label:text`,
  pg_sequences: `schemaname sequencename sequenceowner data_type:regtype start_value:int8 min_value:int8
    max_value:int8 increment_by:int8 cycle:bool cache_size:int8 last_value:int8`,
  pg_stat_gssapi: "pid:int4 gss_authenticated:bool principal:text encrypted:bool",
  pg_stat_replication: `pid:int4 usesysid:oid usename application_name:text client_addr:text client_hostname:text
    client_port:int4 backend_start:timestamptz backend_xmin:xid state:text sent_lsn:text write_lsn:text flush_lsn:text
    replay_lsn:text write_lag:interval flush_lag:interval replay_lag:interval sync_priority:int4 sync_state:text
    reply_time:timestamptz`,
  pg_stat_subscription: `subid:oid subname pid:int4 relid:oid received_lsn:text last_msg_send_time:timestamptz
    last_msg_receipt_time:timestamptz latest_end_lsn:text latest_end_time:timestamptz`,
  pg_stat_user_functions: "funcid:oid schemaname funcname calls:int8 total_time:float8 self_time:float8",
  pg_stat_wal_receiver: `pid:int4 status:text receive_start_lsn:text receive_start_tli:int4 written_lsn:text
    flushed_lsn:text received_tli:int4 last_msg_send_time:timestamptz last_msg_receipt_time:timestamptz
    latest_end_lsn:text latest_end_time:timestamptz slot_name:text sender_host:text sender_port:int4 conninfo:text`,
  pg_stats: `schemaname tablename attname inherited:bool null_frac:float4 avg_width:int4 n_distinct:float4
    most_common_vals:_text most_common_freqs:_float4 histogram_bounds:_text correlation:float4 most_common_elems:_text
    most_common_elem_freqs:_float4 elem_count_histogram:_float4`,
  pg_user_mappings: "umid:oid srvid:oid srvname umuser:oid usename umoptions:_text",
};

export const emptyCatalogs: readonly SystemRelation[] = [
  ...TABLES,
  ...Object.entries(VIEWS).map(([name, columns]) => ({ name, columns })),
];
