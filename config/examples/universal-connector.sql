-- The tables that a SQL source has, in the layout of EmpowerID's Universal Connector. This is PostgreSQL's dialect.
-- Gatehouse reads the first six, and adds rows to "ChangeLog". Further columns of "User" can be mapped.

CREATE TABLE "User" (
  "UserID"           VARCHAR(255) NOT NULL PRIMARY KEY,
  "LogonName"        VARCHAR(255),
  "FirstName"        VARCHAR(255),
  "LastName"         VARCHAR(255),
  "Email"            VARCHAR(255),
  "EmployeeID"       VARCHAR(255),
  "DateOfBirth"      DATE,
  "Department"       VARCHAR(255),
  "JobTitle"         VARCHAR(255),
  "ManagerAccountID" VARCHAR(255),
  "BusinessRoleID"   VARCHAR(255),
  "LocationID"       VARCHAR(255),
  "Active"           BOOLEAN NOT NULL DEFAULT TRUE,
  "Disabled"         BOOLEAN NOT NULL DEFAULT FALSE,
  "Deleted"          BOOLEAN NOT NULL DEFAULT FALSE,
  "ValidFrom"        TIMESTAMP WITH TIME ZONE,
  "ValidUntil"       TIMESTAMP WITH TIME ZONE,
  "AllowJoin"        BOOLEAN NOT NULL DEFAULT TRUE,
  "AllowProvision"   BOOLEAN NOT NULL DEFAULT TRUE,
  -- Set this with each change to the row, or the change goes unseen.
  "ChangedTime"      TIMESTAMP WITH TIME ZONE DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "UserByChangedTime" ON "User" ("ChangedTime");

CREATE TABLE "Group" (
  "GroupID" VARCHAR(255) NOT NULL PRIMARY KEY,
  "Name"    VARCHAR(255) NOT NULL,
  "Deleted" BOOLEAN NOT NULL DEFAULT FALSE
);

CREATE TABLE "Location" (
  "LocationID"       VARCHAR(255) NOT NULL PRIMARY KEY,
  "Name"             VARCHAR(255) NOT NULL,
  "ParentLocationID" VARCHAR(255)
);

CREATE TABLE "BusinessRole" (
  "BusinessRoleID" VARCHAR(255) NOT NULL PRIMARY KEY,
  "Name"           VARCHAR(255) NOT NULL,
  "ParentName"     VARCHAR(255)
);

CREATE TABLE "UserGroup" (
  "UserID"  VARCHAR(255) NOT NULL,
  "GroupID" VARCHAR(255) NOT NULL,
  PRIMARY KEY ("UserID", "GroupID")
);

CREATE TABLE "UserBusinessRoleLocation" (
  "UserID"         VARCHAR(255) NOT NULL,
  "BusinessRoleID" VARCHAR(255) NOT NULL,
  "LocationID"     VARCHAR(255) NOT NULL,
  "Priority"       INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY ("UserID", "BusinessRoleID", "LocationID")
);

CREATE TABLE "ChangeLog" (
  "ChangeLogID"   BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  "ObjectID"      VARCHAR(512) NOT NULL,
  -- 1 user, 2 group, 3 location, 4 business role
  "ObjectType"    INTEGER NOT NULL,
  -- 1 create, 2 update, 3 delete, 5 enable, 6 disable, 7 add to group, 8 remove from group
  "ChangeType"    INTEGER NOT NULL,
  "Data"          TEXT NOT NULL,
  -- Gatehouse writes 0. The rest is up to whatever applies the changes.
  "ProcessStatus" INTEGER NOT NULL,
  "CreatedTime"   TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT CURRENT_TIMESTAMP
);
